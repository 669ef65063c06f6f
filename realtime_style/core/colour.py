"""The sRGB curve, and conversion to sRGB from an ICC profile or from other primaries."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageCms

from realtime_style.core.arrays import Array, Floats, Pixels

_D65 = (0.3127, 0.3290)
# A space's chromaticities are x and y of its red, green, blue and white.
_SRGB = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *_D65)
PRIMARIES = {  # by their numbers in ITU-T H.273: BT.2020 and Display P3
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    12: (0.680, 0.320, 0.265, 0.690, 0.150, 0.060, *_D65),
}

_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_MODES = {"RGB": "RGB", "GRAY": "L", "CMYK": "CMYK"}


def profile_transform(profile: object, mode: str) -> ImageCms.ImageCmsTransform | None:
    """The transform from an ICC profile to sRGB, for an image in the Pillow mode `mode`.

    It is None if the profile is broken or is for another mode; image viewers ignore those too.
    """
    if not profile or not isinstance(profile, bytes):
        return None
    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        space = _MODES.get(source.profile.xcolor_space.strip())
        grey = Image.getmodebase(mode) == "L"
        if space is None or (space == "CMYK") != (mode == "CMYK") or (space == "L" and not grey):
            return None
        # LittleCMS's quick table for grey is too coarse in the shadows.
        flags = ImageCms.Flags.NOOPTIMIZE if space == "L" else ImageCms.Flags.NONE
        target = ImageCms.createProfile("sRGB")
        return ImageCms.buildTransform(source, target, space, "RGB", flags=flags)
    except (OSError, ValueError, ImageCms.PyCMSError):
        return None


def transformed(image: Image.Image, transform: ImageCms.ImageCmsTransform) -> Pixels:
    """Apply a `profile_transform` to `image`, and return its sRGB pixels as (h, w, 3)."""
    image = image.convert(transform.input_mode)
    if image.mode != "L":
        return np.asarray(transform.apply(image))
    table = np.asarray(transform.apply(Image.frombytes("L", (256, 1), bytes(range(256)))))[0]
    return np.asarray(table[np.asarray(image)])


def finely_transformed(colours: Floats, transform: ImageCms.ImageCmsTransform) -> Floats:
    """Apply a `profile_transform` to floats from 0 to 1, without rounding them to 8 bits.

    Pillow takes only 8 bits, which would band a linear file's shadows, so this interpolates.
    """
    levels = np.broadcast_to(colours * 255, (*colours.shape[:2], 3))
    low = levels.astype(np.uint8).clip(max=254)
    below, above = (
        transformed(Image.fromarray(low + step), transform).astype(np.float32) for step in (0, 1)
    )
    return np.asarray((below + (levels - low) * (above - below)) / 255)


def srgb_from_linear(light: Array, chromaticities: Sequence[float] | None = None) -> Floats:
    """Linear light as sRGB from 0 to 1, clipped. `chromaticities` are the light's primaries."""
    if chromaticities is not None and light.shape[-1] == 3:
        matrix = np.linalg.solve(_to_cones(_SRGB), _to_cones(chromaticities))
        light = light @ matrix.T.astype(np.float32)
    light = light.clip(0, 1)
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def linear_from_srgb(colours: Array) -> Floats:
    return np.where(colours <= 0.04045, colours / 12.92, ((colours + 0.055) / 1.055) ** 2.4)


def _to_cones(chromaticities: Sequence[float]) -> Floats:
    """The matrix from RGB to cone responses, relative to those of the space's own white."""
    x, y = np.reshape(chromaticities, (4, 2)).T
    cones = _BRADFORD @ np.array([x, y, 1 - x - y])
    primaries, white = cones[:, :3], cones[:, 3]
    return np.asarray(primaries * np.linalg.solve(primaries, white) / white[:, None])
