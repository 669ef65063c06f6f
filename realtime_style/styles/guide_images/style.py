"""An exemplar with guide images of its own."""

import copy
import os
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.checks import check_choice, check_type
from realtime_style.core.errors import SettingsError
from realtime_style.core.resources import find_input
from realtime_style.files.images.pictures import name_of, picture_pixels, size_of
from realtime_style.files.tracking import LoadedFromFiles, remembers_files
from realtime_style.styles.guide_images.inputs import GuideSource, listed
from realtime_style.styles.guide_images.lookup import Encoded, Lookup
from realtime_style.styles.guide_images.pairing import Pairing
from realtime_style.styles.guide_images.sides import Guides, Side, Weight

SynthMethod = Literal["patchmatch", "blit"]


class GuidedExemplar:
    """The internal side of a `GuidedStyle`, which `guided_exemplar` returns and users do not see.

    It is prepared for each method on first use: as `lookup` for StyleBlit, and as `pairing` for
    PatchMatch. By then the caller may have changed its arrays, so they are copied.
    """

    def __init__(self, name: str, paint: Pixels, side: Side, weights: Sequence[Weight]) -> None:
        self.name, self.paint, self.side = name, paint, copy.deepcopy(side)
        self._weights = [w.copy() if isinstance(w, list | np.ndarray) else w for w in weights]

    def __str__(self) -> str:
        return str(vars(self).get("lookup", f"guides: {len(self._weights)}"))

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.name, self.paint, self.side, self._weights)

    @cached_property
    def pairing(self) -> Pairing:
        return Pairing(self.name, self.paint, self.side, self._weights)

    def encode(self, targets: Guides | Encoded) -> Encoded:
        """Read and check one target for each source guide."""
        if isinstance(targets, Encoded):
            return targets
        return self.lookup.encode(self.side.read_targets(targets))


class GuidedStyle(LoadedFromFiles):
    """An exemplar and its source guides, made by `load_guided_style`. It needs no GL context.

    `size` is the exemplar's width and height.
    """

    def __init__(self, name: str, pixels: Pixels, side: Side, weights: Sequence[Weight]) -> None:
        self.size: Size = size_of(pixels)
        self._exemplar = GuidedExemplar(name, pixels, side, weights)

    def __repr__(self) -> str:
        return "<GuidedStyle: {}x{}, {}>".format(*self.size, self._exemplar)


def guided_exemplar(style: GuidedStyle) -> GuidedExemplar:
    check_type("style", style, GuidedStyle, "load_guided_style")
    return style._exemplar  # noqa: SLF001


@remembers_files
def load_guided_style(
    picture: GuideSource,
    guides: Guides,
    *,
    weights: Sequence[Weight] | None = None,
    mask: GuideSource | None = None,
    method: SynthMethod = "blit",
) -> GuidedStyle:
    """Load an exemplar and the guides that describe it.

    Each is a path, a Pillow image or an array. Paint is taken only from where `mask` is opaque or
    bright. The style serves both methods: it is checked and prepared for `method` now, and for
    the other on first use.

    `weights` has an entry for each guide: a number, a number for each channel, "segments" for
    labels that nothing may cross, or None. For blit only their ratios count, and None is
    "segments" for an image of a few flat colours and 1 for any other. For patchmatch they stand
    beside the paint's own weight of 1, and None is 1 divided by the number of guides.
    """
    check_choice("method", method, get_args(SynthMethod))
    name = name_of(picture, "the style image")
    found = find_input(picture, "styles") if isinstance(picture, str | os.PathLike) else picture
    pixels = picture_pixels(found, "picture")
    given = listed("guides", guides)
    if weights is None:
        weights = [None] * len(given)
    if not isinstance(weights, list | tuple | np.ndarray) or len(weights) != len(given):
        raise SettingsError(
            f"weights must be a list with one entry for each of the {len(given)} guides, "
            f"not {weights!r}"
        )
    style = GuidedStyle(name, pixels, Side.of_style(name, size_of(pixels), given, mask), weights)
    exemplar = guided_exemplar(style)
    _ = exemplar.lookup if method == "blit" else exemplar.pairing
    return style
