"""One guide, from a file, a Pillow image or an array."""

import os
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Mask, Pixels, Size, is_grey
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.files.images.guides import (
    GuideImage,
    coverage_bytes,
    image_guide,
    read_guide_file,
    with_alpha,
)

GuideSource: TypeAlias = str | os.PathLike[str] | Image.Image | Array

_FAR = 1e10  # what renderers write as the depth of empty space


@dataclass(frozen=True)
class Guide:
    """A guide as read: (h, w, channels) `values`, and 8-bit `alpha`, 0 where not finite."""

    name: str
    values: Array
    alpha: Pixels | None

    @property
    def known(self) -> Mask | None:
        """The pixels that have a value, or None if all do."""
        return None if self.alpha is None else self.alpha >= 128

    @property
    def size(self) -> Size:
        return self.values.shape[1], self.values.shape[0]

    @property
    def channels(self) -> int:
        return int(self.values.shape[2])


def listed(name: str, guides: object) -> list[GuideSource]:
    """One guide or several, as a list."""
    if isinstance(guides, str | os.PathLike | Image.Image | np.ndarray):
        return [guides]
    if not isinstance(guides, list | tuple) or not guides:
        raise SettingsError(f"{name} must be a list of at least one path, Pillow image or array")
    return list(guides)


def read_guide(source: GuideSource, unnamed: str, channels: int | None = None) -> Guide:
    """`unnamed` names an array in messages. The expected `channels` tell alpha from data."""
    image: GuideImage | Array
    if isinstance(source, str | os.PathLike):
        name, image = os.fspath(source), read_guide_file(source)
    elif isinstance(source, Image.Image):
        name, image = getattr(source, "filename", "") or unnamed, image_guide(source)
    elif isinstance(source, np.ndarray):
        name, image = unnamed, source
    else:
        kind = type(source).__name__
        raise SettingsError(f"{unnamed} must be a path, a Pillow image or an array, not a {kind}")
    if isinstance(image, np.ndarray):
        image = _array_guide(name, image, channels)
    values, alpha = image.values, image.alpha
    if values.dtype.kind == "b":
        values = values * np.uint8(255)
    elif values.dtype.kind == "f":
        far = values.dtype.type(min(_FAR, float(np.finfo(values.dtype).max)))
        if not -far < values.min() <= values.max() < far:
            finite = (np.abs(values) < far).all(axis=-1)
            values = np.where(finite[..., None], values, 0)
            alpha = finite * (np.uint8(255) if alpha is None else alpha)
    return Guide(name, values, alpha)


def read_mask(source: GuideSource, unnamed: str) -> Guide:
    """A mask, as a guide's alpha: the picture's own, or if that is opaque, its brightness."""
    mask = read_guide(source, unnamed)
    if mask.alpha is not None and mask.alpha.min() < 250:  # A brush may stop short of 255.
        return mask
    brightness = mask.values.max(axis=-1)
    if brightness.dtype.kind == "u" and brightness.max() == 1:  # No picture is that dark.
        brightness = brightness.astype(np.float32)
    return replace(mask, alpha=coverage_bytes(brightness))


@dataclass(frozen=True)
class Layout:
    """A source guide's channels, and how many are `needed`: RGB often holds only one or two."""

    name: str
    channels: int
    needed: int

    @classmethod
    def of(cls, guide: Guide) -> Self:
        return cls(guide.name, guide.channels, _needed(guide.values))

    def conform(self, target: Guide) -> Guide:
        """`target` with as many channels as the source has."""
        values = target.values
        if target.channels == self.channels:
            return target
        if target.channels == self.needed:  # The rest are repeats, or constant and so unread.
            return replace(target, values=values[..., np.arange(self.channels) % self.needed])
        if _needed(values) == self.channels:
            return replace(target, values=values[..., : self.channels])
        raise InputError(
            f"{target.name} has {_counted(target.channels)}, but {self.name} has "
            f"{_counted(self.channels)}: a target must be of the same kind as its source"
        )


def known_in_all(guides: list[Guide], size: Size) -> Mask:
    """The pixels that have a value in every guide."""
    known = np.ones(size[::-1], bool)
    for guide in guides:
        if (own := guide.known) is not None:
            known &= own
    return known


def _array_guide(name: str, array: Array, channels: int | None) -> GuideImage:
    if array.ndim not in (2, 3) or array.size == 0 or array.dtype.kind not in "buif":
        raise InputError(
            f"{name}: a guide must be numbers of shape (h, w) or (h, w, channels), "
            f"not {array.dtype} of shape {array.shape}"
        )
    values = np.atleast_3d(array.astype(array.dtype.newbyteorder("="), copy=False))
    if values.shape[2] != 4 or channels == 4:
        return GuideImage(values)
    return with_alpha(values, channels is not None or _is_coverage(values[..., 3]))


def _is_coverage(channel: Array) -> bool:
    """Whether a fourth channel is alpha rather than data: mostly 0 or full, and never beyond."""
    full = np.iinfo(channel.dtype).max if channel.dtype.kind == "u" else 1
    opaque = channel == full
    inside = channel.min() >= 0 and channel.max() <= full
    return bool(inside and opaque.any() and np.mean(opaque | (channel == 0)) > 0.5)


def _needed(values: Array) -> int:
    if values.shape[2] != 3:
        return int(values.shape[2])
    if is_grey(values):
        return 1
    return 3 if np.ptp(values[..., 2]) else 2


def _counted(channels: int) -> str:
    return f"{channels} channel" + "s" * (channels > 1)
