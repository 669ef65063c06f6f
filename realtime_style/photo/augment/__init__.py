"""Augmenting a photograph with textures. The mixing itself is in `synthesis.laplacian`.

job.py          the public calls                    settings.py  the options, and regions
layers.py       reads and checks the inputs         steps.py     the method, in order
layout.py       brings a texture to the photo       quilting.py  synthesis from patches
search.py       finds each patch                    seams.py     cuts round it
compression.py  makes room in highlights, shadows   stages.py    pictures of the steps

Only the first three load without OpenCV and scikit-image.
"""
