"""A painted sphere, cut out of its page."""

import math
import warnings
from functools import cached_property

import numpy as np
import scipy
from PIL import Image

from realtime_style.core.arrays import Mask, Pixels
from realtime_style.core.checks import check_number
from realtime_style.core.errors import InputError, SettingsError, StyleWarning
from realtime_style.files.images.stills import on_white
from realtime_style.styles.limits import MIN_EXEMPLAR_SIZE
from realtime_style.styles.spheres.circle import find_sphere, is_square
from realtime_style.styles.spheres.hough import Circle
from realtime_style.styles.style import Style

Box = tuple[float, float, float, float]  # left, top, right, bottom


_ROUND = 0.8  # the share of its circle that a sphere's paint fills at least
_RIM = 1.0  # pixels of a sphere's edge that antialiasing has mixed with the paper


class Sphere(Style):
    """The sphere that fills `box` in `pixels`, of which only `painted` is its own."""

    circle: Circle

    def __init__(self, pixels: Pixels, box: Box, painted: Mask, *, pixel_art: bool) -> None:
        left, top, right, bottom = box
        self._diameter = min(right - left, bottom - top)
        self.circle = ((left + right) / 2, (top + bottom) / 2, self._diameter / 2)
        self._pixel_art = pixel_art

        # Crop to the sphere, padding where it runs off the page.
        x0, y0, x1, y1 = math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom)
        self._box = (left - x0, top - y0, right - x0, bottom - y0)
        self._pixels = np.asarray(on_white(pixels).crop((x0, y0, x1, y1)))
        self._painted = np.asarray(Image.fromarray(painted).crop((x0, y0, x1, y1)))

    def __repr__(self) -> str:
        return "<Style: sphere at ({:.1f}, {:.1f}), radius {:.1f}>".format(*self.circle)

    def _picture(self) -> Image.Image:
        return Image.fromarray(self._pixels).crop(self._box)

    def _prepare(self) -> None:
        _ = self._paint

    def _is_round(self) -> bool:
        """Whether paint fills most of the circle."""
        return bool(self._painted[ellipse_mask(self._painted.shape, self._box)].mean() > _ROUND)

    def _paint_mask(self, inset: float) -> Mask:
        mask: Mask = self._painted & ellipse_mask(self._painted.shape, self._box, inset)
        return mask

    @cached_property
    def _paint(self) -> Pixels:
        """RGB with no trace of the paper, for resampling."""
        clean = self._paint_mask(_RIM)
        return extend_paint(self._pixels, clean if clean.any() else self._paint_mask(0))

    @cached_property
    def _exact_paint(self) -> Pixels:
        """The same for pixel art, whose rim is part of the drawing."""
        return extend_paint(self._pixels, self._paint_mask(0))


def cut_out_sphere(pixels: Pixels, name: str, circle: Circle | None, *, pixel_art: bool) -> Sphere:
    """Without `circle`, it is found from alpha or its outline, or else fills the image."""
    height, width = pixels.shape[:2]
    if circle is not None:
        _check_circle(circle, width, height, name)
    circle, painted = find_sphere(pixels, circle)
    if circle is None:
        box = (0.0, 0.0, float(width), float(height))
        if not is_square(pixels.shape):
            warnings.warn(
                f"{name}: found no sphere, so the whole {width}x{height} image stands for one; "
                "give its circle if it has one",
                StyleWarning,
                stacklevel=3,
            )
    else:
        x, y, radius = circle
        box = (x - radius, y - radius, x + radius, y + radius)
    style = Sphere(pixels, box, painted, pixel_art=pixel_art)
    if not style._paint_mask(0).any():
        raise InputError(f"{name}: there is no paint inside the sphere's circle")
    return style


def ellipse_mask(shape: tuple[int, ...], box: Box, inset: float = 0) -> Mask:
    """The pixels whose centres lie at least `inset` inside the ellipse that fills `box`."""
    left, top, right, bottom = box
    x = (np.arange(shape[1]) + 0.5 - (left + right) / 2) / ((right - left) / 2 - inset)
    y = (np.arange(shape[0]) + 0.5 - (top + bottom) / 2) / ((bottom - top) / 2 - inset)
    return x**2 + y[:, None] ** 2 < 1


def disc_mask(diameter: int) -> Mask:
    return ellipse_mask((diameter, diameter), (0, 0, diameter, diameter))


def extend_paint(pixels: Pixels, painted: Mask) -> Pixels:
    """Replace each bare pixel by its mirror image in the paint's edge, or by the nearest."""
    nearest = scipy.ndimage.distance_transform_edt(
        ~painted, return_distances=False, return_indices=True
    )
    blank = np.array(np.nonzero(~painted))
    nearest = nearest[:, blank[0], blank[1]]
    mirrored = (2 * nearest - blank).clip(0, np.array(painted.shape)[:, None] - 1)
    donors = np.where(painted[mirrored[0], mirrored[1]], mirrored, nearest)
    extended = pixels.copy()
    extended[blank[0], blank[1]] = pixels[donors[0], donors[1]]
    return extended


def _check_circle(circle: Circle, width: int, height: int, name: str) -> None:
    try:
        x, y, radius = circle
    except (TypeError, ValueError):
        raise SettingsError(f"{name}: circle must be (x, y, radius), not {circle!r}") from None
    check_number(f"{name}: the circle's x", x, 0, width)
    check_number(f"{name}: the circle's y", y, 0, height)
    largest = max(width, height) * 0.6
    check_number(f"{name}: the circle's radius", radius, MIN_EXEMPLAR_SIZE / 2, largest)
