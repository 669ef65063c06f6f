"""PatchMatch in compute shaders, and its three uses.

words.py      packs pixels for the shaders      pyramid.py    uploads and halves them
level.py      search, vote and energy           crowding.py   the uniformity term
result.py     what a run returns                settings.py   the options
synthesis.py  guided synthesis                  refine.py     improves StyleBlit's field
transfer.py   energy-minimizing transfer        intensity.py  its histogram matching
job.py        transfer, from files to files     plot.py       draws its energy
hints.py      candidates from a hash table
"""
