"""Painting any guide images.

inputs.py    reads one guide or mask         scale.py     maps its units to levels
sides.py     those of a source or a target   labels.py    turns labels into segments
style.py     an exemplar with its guides     job.py       files -> files
saving.py    writes a frame's guides

For StyleBlit:
channels.py  weights guides into vectors     index.py     the lookup table and the tree
lookup.py    an exemplar with both           textures.py  their copies on the GPU
passes.py    targets -> guide words

For PatchMatch:
pairing.py   weights guides into channels    matching.py  the public call
"""

from realtime_style.guided.passes import prepare

__all__ = ["prepare"]
