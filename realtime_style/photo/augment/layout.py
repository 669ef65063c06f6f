"""Bringing a texture to the photo's size."""

import math
from functools import cached_property

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, Size, random_stream
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import lab_of, resampled, scaled_size, size_within
from realtime_style.photo.augment.layers import TextureInput
from realtime_style.photo.augment.quilting import find_patches, quilt
from realtime_style.photo.augment.search import TextureExemplar
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.orientation import Structure
from realtime_style.synthesis.laplacian.exemplar import resized, without_seams
from realtime_style.synthesis.patchmatch.result import OnProgress

_ANALYSED_PIXELS = 1_500_000  # the paper's constants are for photos of this size
_PATCH, _LEAST_PATCH = 32, 20
_LONGEST_EXEMPLAR = 3072
_LEAST_EXEMPLAR = 8


class TextureLayout:
    """Lays textures out over one photo, whose patches and orientations are found only once."""

    def __init__(self, photo: Pixels, settings: AugmentSettings) -> None:
        self.photo, self.size, self._settings = photo, size_of(photo), settings
        self.patches: dict[int, Ints] = {}  # by their side

    @cached_property
    def structure(self) -> Structure:
        return Structure.of(lab_of(self.photo, size_within(self.size, _ANALYSED_PIXELS)))

    @cached_property
    def orientations(self) -> Array:
        return self.structure.smoothed()

    def lay_out(
        self, texture: TextureInput, needed: Mask | None, on_progress: OnProgress
    ) -> Floats:
        """The texture's lightness at each pixel of the photo, or at least at each `needed` one."""
        if texture.layout in ("static", "cover"):
            return _static(texture.lightness, scale_of(texture, self.size), self.size)
        lightness, opaque = _scaled(texture)
        natural = _PATCH * max(texture.scale, 1)
        fitting = round(min(natural, max(min(lightness.shape) / 3, _LEAST_PATCH)))
        side, seed = int(self._settings.patch_size or fitting), self._settings.seed
        if side not in self.patches:
            self.patches[side] = find_patches(self.photo, side, random_stream(seed, 0))
        oriented = texture.layout == "oriented"
        return quilt(
            TextureExemplar(lightness, opaque, side, oriented=oriented),
            self.patches[side],
            side,
            random_stream(seed, 1),
            self.orientations if oriented else None,
            needed,
            on_progress,
        )


def scale_of(texture: TextureInput, size: Size) -> float:
    """How much the texture is enlarged on a photo of `size`."""
    height, width = texture.lightness.shape
    covering = max(size[0] / width, size[1] / height)
    return texture.scale * (covering if texture.layout == "cover" else 1)


def check_texture(texture: TextureInput) -> None:
    height, width = texture.lightness.shape
    in_patches = texture.layout in ("oriented", "plain")
    if in_patches and min(width, height) * texture.scale < _LEAST_EXEMPLAR:
        raise InputError(
            f"{texture.name}: {width}x{height} at scale {texture.scale:g} is too small to take "
            f"patches from, which needs {_LEAST_EXEMPLAR} pixels a side; use the layout static"
        )


def _scaled(texture: TextureInput) -> tuple[Floats, Mask]:
    """The texture at its scale. A very large one is cropped round the middle of what is opaque."""
    most = int(_LONGEST_EXEMPLAR / max(texture.scale, 1 / 4))
    part = []
    for axis in (1, 0):
        present = np.flatnonzero(texture.opaque.any(axis))
        centred = max(present[len(present) // 2] - most // 2, 0)
        start = centred if np.ptp(present) >= most else present[0]
        part.append(slice(start, start + most))
    lightness, opaque = texture.lightness[tuple(part)], texture.opaque[tuple(part)]
    size = scaled_size(size_of(lightness), texture.scale)
    cover = resampled(opaque.astype(np.float32), size)
    return resized(lightness, size), cover >= cover.max() / 2


def _static(lightness: Floats, scale: float, size: Size) -> Floats:
    """The texture at `scale`, cropped about its middle, and repeated where it is too small."""
    wanted = [math.ceil(side / scale - 1e-6) for side in size[::-1]]
    repeats = [-(-want // have) for want, have in zip(wanted, lightness.shape, strict=True)]
    if max(repeats) > 1:
        lightness = without_seams(lightness)
    lightness = _middle(lightness, wanted)
    scaled = resized(lightness, scaled_size(size_of(lightness), scale), tiled=max(repeats) > 1)
    scaled = _middle(scaled, list(size[::-1]))
    return np.pad(scaled, [(0, size[1] - len(scaled)), (0, size[0] - scaled.shape[1])], "wrap")


def _middle(values: Floats, shape: list[int]) -> Floats:
    top, left = (max(have - want, 0) // 2 for have, want in zip(values.shape, shape, strict=True))
    return values[top : top + shape[0], left : left + shape[1]]
