"""Jobs: the functions that take input files and write output files."""

from functools import partial

from realtime_style.released import former_name

# An earlier release had a module named `jobs`, and its names must still be importable.
__getattr__ = partial(former_name, __name__)
