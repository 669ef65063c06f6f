"""Jobs: the functions that take input files and write output files."""

from functools import partial

from realtime_style.released import former_name

__getattr__ = partial(former_name, __name__)  # A released module had this package's name.
