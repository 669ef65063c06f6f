"""A mask from a rectangle or a few scribbles, by OpenCV's GrabCut."""

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Mask, Pixels, Size
from realtime_style.core.checks import checked_array
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.files.images.stills import on_white
from realtime_style.photo.inputs import check_covers, read_photo, require_photo_extra

_OUTSIDE, _INSIDE, _LIKELY_OUTSIDE, _LIKELY_INSIDE = range(4)  # OpenCV's labels
_WORKING_PIXELS = 200_000
_ITERATIONS = 4
_PURITY = 70  # levels by which a scribble's red or green must exceed its other channels
_FAINTEST = 64  # the least opacity of a scribble on a layer
_REPAINTED = 40  # levels by which a scribble on a copy of the photo differs from it


def grab_cut(
    photo: Picture,
    *,
    rectangle: tuple[int, int, int, int] | None = None,
    scribbles: Picture | None = None,
) -> Pixels:
    """An (h, w) mask that is 255 on an object in `photo`, for a `TextureRegion`.

    `rectangle` is the x, y, width and height of a box round the object, from the top left.
    `scribbles` is a layer or a copy of the photo, with bright green on the object and bright red
    off it. Give either or both.
    """
    if rectangle is None and scribbles is None:
        raise SettingsError("grab_cut needs a rectangle, scribbles or both")
    require_photo_extra("GrabCut")
    import cv2

    from realtime_style.photo.analysis import resampled, size_within

    pixels = read_photo(photo)
    size = size_of(pixels)
    working = size_within(size, _WORKING_PIXELS)
    box = None if rectangle is None else _box(rectangle, size, working)
    inside, outside = np.zeros((2, working[1], working[0]), bool)
    if scribbles is not None:
        inside, outside = _read_scribbles(scribbles, pixels, working, needs_green=box is None)
    labels = _first_labels(box, inside, outside)
    if np.ptp(labels & 1) == 0:
        raise InputError(
            "GrabCut needs some of the photo outside the object and some inside: "
            "give a smaller rectangle, or both red and green scribbles"
        )
    colours = resampled(np.asarray(on_white(pixels)), working)
    cv2.setRNGSeed(0)  # GrabCut starts with a random k-means.
    models = np.zeros((1, 65)), np.zeros((1, 65))
    cv2.grabCut(colours, labels, (0, 0, 0, 0), *models, _ITERATIONS, cv2.GC_INIT_WITH_MASK)
    if not (labels & 1).any():
        raise InputError(
            f"GrabCut finds nothing in the rectangle {rectangle} that differs from its "
            "surroundings: add green scribbles on the object, or give a mask"
        )
    return resampled(cv2.blur((labels & 1) * np.uint8(255), (2, 2)), size)


def _box(rectangle: tuple[int, int, int, int], size: Size, working: Size) -> Mask:
    x, y, width, height = checked_array("rectangle", rectangle, (4,))
    if min(width, height) <= 0 or x >= size[0] or y >= size[1] or min(x + width, y + height) <= 0:
        raise SettingsError(
            "the rectangle {} holds none of the {}x{} photo; it is x, y, width and height".format(
                tuple(rectangle), *size
            )
        )

    def spanned(axis: int, start: float, length: float) -> Mask:
        borders: Floats = np.linspace(0, size[axis], working[axis] + 1)
        return (borders[1:] > start) & (borders[:-1] < start + length)

    return np.outer(spanned(1, y, height), spanned(0, x, width))


def _read_scribbles(
    scribbles: Picture, photo: Pixels, working: Size, needs_green: bool
) -> tuple[Mask, Mask]:
    """Masks of the green and of the red marks, at the working size."""
    from realtime_style.photo.analysis import resampled

    marks, name = picture_pixels(scribbles, "scribbles"), name_of(scribbles, "the scribbles")
    check_covers(name, size_of(marks), size_of(photo))
    colours = marks[..., :3].astype(np.int16)
    drawn = marks[..., 3] >= _FAINTEST
    if drawn.all():  # This is a copy of the photo, which may have reds and greens of its own.
        drawn = np.abs(colours - resampled(photo, size_of(marks))[..., :3]).max(-1) > _REPAINTED
    red, green, blue = np.moveaxis(colours, -1, 0)
    inside, outside = (
        resampled((drawn & (own - np.maximum(other, blue) > _PURITY)).astype(np.float32), working)
        > 0
        for own, other in ((green, red), (red, green))
    )
    if not inside.any() and (needs_green or not outside.any()):
        raise InputError(
            f"{name}: has no green mark; draw on the object in #00ff00, and off it in #ff0000"
        )
    return inside, outside


def _first_labels(box: Mask | None, inside: Mask, outside: Mask) -> Pixels:
    """GrabCut's starting labels, from the box, or else from the scribble nearest to each pixel."""
    if box is not None:
        labels = np.where(box, _LIKELY_INSIDE, _OUTSIDE)
    else:
        rim = np.ones_like(inside)
        rim[1:-1, 1:-1] = False
        to_inside, to_outside = (
            scipy.ndimage.distance_transform_edt(~marks)
            for marks in (inside, outside if outside.any() else rim)
        )
        labels = np.where(to_inside < to_outside, _LIKELY_INSIDE, _LIKELY_OUTSIDE)
    labels[outside], labels[inside] = _OUTSIDE, _INSIDE
    return labels.astype(np.uint8)
