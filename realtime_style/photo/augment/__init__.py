"""Augmenting a photograph with textures. The mixing itself is in `synthesis.laplacian`.

Only `settings` and `layers` may be imported without OpenCV and scikit-image.
"""
