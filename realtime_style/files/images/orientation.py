"""EXIF's eight ways to store a picture turned or mirrored."""

from PIL import Image

from realtime_style.core.arrays import Array

ORIENTATION = 0x0112

_TURNS = {  # whether to swap the axes, and then the steps down and across
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


def orientation_of(image: Image.Image) -> object:
    """It decodes the image, since some formats are turned as they are read."""
    image.load()
    try:
        return image.getexif().get(ORIENTATION)
    except Exception:  # broken notes do not spoil a picture
        return None


def upright(stored: Array, orientation: object) -> Array:
    """A view of `stored`."""
    if not isinstance(orientation, int) or orientation not in _TURNS:
        return stored
    swap, down, across = _TURNS[orientation]
    return (stored.swapaxes(0, 1) if swap else stored)[::down, ::across]
