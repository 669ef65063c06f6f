"""Label images, in which each colour is a segment."""

import os
from dataclasses import dataclass

import numpy as np
import scipy

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.core.paths import expanded
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.files.images.stills import read_label_image

MAX_LABELS = 32  # as in shaders/render/styles/portraits/segments.glsl

_SOFT_GAP = 110  # colours nearer than this in a soft map are one segment
_LEAST_SHARE = 1e-4  # of a soft map's pixels


@dataclass(frozen=True)
class Labels:
    """`ids` indexes `colours`. A colour within `tolerance` of one of those belongs to it."""

    ids: Pixels
    colours: Pixels
    tolerance: float

    def strange_share(self, pixels: Pixels) -> float:
        """Roughly how much of another label image has colours that this one lacks."""
        step = max(1, len(pixels) // 32)
        distances = scipy.spatial.KDTree(self.colours).query(_opaque(pixels[::step, ::step]))[0]
        return float(np.mean(distances >= self.tolerance))


def find_labels(pixels: Pixels) -> Labels:
    """The commonest colour comes first. A map with soft edges or JPEG noise is snapped."""
    opaque = _opaque(pixels).astype(np.uint32)
    codes, which, counts = np.unique(
        opaque[..., 0] | opaque[..., 1] << 8 | opaque[..., 2] << 16,
        return_inverse=True,
        return_counts=True,
    )
    colours = (codes[:, None] >> np.array([0, 8, 16]) & 255).astype(np.uint8)
    order = np.argsort(-counts, kind="stable")
    soft = len(colours) > MAX_LABELS
    if soft:
        chosen: list[int] = []
        free = counts >= min(_LEAST_SHARE * which.size, counts.max())
        while free.any() and len(chosen) < MAX_LABELS:
            chosen.append(order[free[order].argmax()])
            free &= np.linalg.norm(colours - colours[chosen[-1]].astype(float), axis=1) > _SOFT_GAP
        order = np.array(chosen)
    ids = scipy.spatial.KDTree(colours[order]).query(colours)[1].astype(np.uint8)[which]
    return Labels(ids.reshape(pixels.shape[:2]), colours[order], _tolerance(colours[order], soft))


def _tolerance(colours: Pixels, soft: bool) -> float:
    gap = float(scipy.spatial.KDTree(colours).query(colours, 2)[0][:, 1].min())
    return 2 * _SOFT_GAP if soft else min(gap / 2, _SOFT_GAP)


def _opaque(pixels: Pixels) -> Pixels:
    return np.where(pixels[..., 3:] < 128, 0, pixels[..., :3])


def label_pixels(source: Picture, size: Size, picture: str) -> Pixels:
    """(h, w, 4), checked against the picture that it labels. Whole numbers become colours."""
    name = name_of(source, "segments")
    if isinstance(source, str | os.PathLike):
        source = read_label_image(expanded(source))
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.dtype.kind in "biu":
        if source.size and not 0 <= source.min() <= source.max() <= 255:
            raise InputError(f"{name}: ids must be from 0 to 255")
        source = source.astype(np.uint8)
    pixels = picture_pixels(source, "segments")
    if size_of(pixels) != size:
        raise InputError(
            "{} is {}x{}, but {} is {}x{}".format(name, *size_of(pixels), picture, *size)
        )
    return pixels
