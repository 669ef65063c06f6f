"""The guides and the mask of the source or of a target, and the weights of guides."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

import numpy as np

from realtime_style.core.arrays import Floats, Size
from realtime_style.core.checks import check_number
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.styles.guide_images.inputs import (
    Guide,
    GuideSource,
    listed,
    read_guide,
    read_mask,
)

Weight: TypeAlias = float | Sequence[float] | Literal["segments"] | None
Guides: TypeAlias = GuideSource | Sequence[GuideSource]


@dataclass(frozen=True)
class Side:
    """The guides of the source or of a target, all of one size, and its mask if it has one."""

    guides: list[Guide]
    masks: list[Guide]

    @classmethod
    def of_style(
        cls, name: str, size: Size, guides: list[GuideSource], mask: GuideSource | None
    ) -> Self:
        read = [read_guide(guide, f"source guide {n}") for n, guide in enumerate(guides, 1)]
        masks = [] if mask is None else [read_mask(mask, "the style's mask")]
        _check_sizes(read, name, size, "a source guide must have the size of its style")
        _check_sizes(masks, name, size, "a style's mask must have the size of the style")
        return cls(read, masks)

    def read_targets(self, targets: Guides, mask: GuideSource | None = None) -> "Side":
        """Read the target that matches this source, with one guide for each of its guides."""
        given = listed("targets", targets)
        if len(given) != len(self.guides):
            names = ", ".join(guide.name for guide in self.guides)
            raise InputError(
                f"the style needs one target for each of its {len(self.guides)} source guides "
                f"({names}), not {len(given)}"
            )
        read = [
            read_guide(target, f"target guide {number}", source.channels)
            for number, (source, target) in enumerate(zip(self.guides, given, strict=True), 1)
        ]
        masks = [] if mask is None else [read_mask(mask, "the mask")]
        name, size = read[0].name, read[0].size
        _check_sizes(read, name, size, "the target guides must all have one size")
        _check_sizes(masks, name, size, "a mask must have the size of the target guides")
        return Side(read, masks)

    @property
    def size(self) -> Size:
        return self.guides[0].size

    @property
    def names(self) -> list[str]:
        return [guide.name for guide in (*self.guides, *self.masks)]


def is_segments(weight: Weight) -> bool:
    return isinstance(weight, str) and weight == "segments"


def channel_weights(source: Guide, weight: Weight) -> Floats:
    """A weight for each channel, from one number or a list."""
    numbers = list(weight) if isinstance(weight, list | tuple | np.ndarray) else [weight]
    for number in numbers:
        check_number(f"{source.name}: a weight", number, 0)
    if len(numbers) not in (1, source.channels):
        raise SettingsError(
            f"{source.name}: {len(numbers)} weights were given for {source.channels} channels"
        )
    return np.broadcast_to(np.array(numbers, float), source.channels)


def _check_sizes(guides: list[Guide], name: str, size: Size, rule: str) -> None:
    for guide in guides:
        if guide.size != size:
            sizes = "{} is {}x{}, but {} is {}x{}".format(guide.name, *guide.size, name, *size)
            raise InputError(f"{sizes}: {rule}")
