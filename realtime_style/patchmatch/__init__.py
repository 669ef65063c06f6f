"""PatchMatch in compute shaders, and its three uses.

words.py      packs pixels for the shaders      pyramid.py    uploads and halves them
level.py      search, vote and energy           crowding.py   the uniformity term
engine.py     a context for them                result.py     what a run returns
synthesis.py  guided synthesis                  refine.py     improves StyleBlit's field
transfer.py   energy-minimizing transfer        intensity.py  its histogram matching
job.py        transfer, from files to files     plot.py       draws its energy
hints.py      candidates from a hash table      settings.py   the options
"""
