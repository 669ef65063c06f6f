"""Each kind of style: loading it, and baking it into plain arrays. No GL."""

from functools import partial

from realtime_style.released import former_name

__getattr__ = partial(former_name, __name__)  # A released module had this package's name.
