"""What a run of PatchMatch returns."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from realtime_style.core.arrays import Ints, Pixels
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import size_of
from realtime_style.files.images.stills import encode_photo, holds_alpha
from realtime_style.files.outputs import replacing

OnProgress = Callable[[float], object]  # takes the share of the work that is done


class Energy(NamedTuple):
    """The energy after an `iteration` at a `level`, where 0 is the finest."""

    level: int
    iteration: int
    value: float


@dataclass(frozen=True, eq=False)
class PatchResult:
    """A picture made of patches, by `synthesize` or `transfer`.

    `pixels` is (h, w, 4) uint8 sRGB with straight alpha. `source_coords` holds the x and y of the
    centre of each pixel's patch, or -1 where it is masked, at the size that the search ran at.
    Each of `energies` has a `level`, an `iteration` and a `value`.
    """

    pixels: Pixels = field(repr=False)
    source_coords: Ints = field(repr=False)
    energies: tuple[Energy, ...] = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a PNG, JPEG, WebP or TIFF. An existing file is replaced only on success."""
        holds_alpha(path)
        check_output_size(path, size_of(self.pixels))
        with replacing(path) as scratch:
            # Scripts that read EbSynth's files expect an opaque picture to have no alpha channel.
            encode_photo(self.pixels, scratch)
