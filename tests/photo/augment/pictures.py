"""Photos and textures for the tests, and what is measured on them."""

import numpy as np
from skimage import data as samples
from skimage.feature import structure_tensor

from tests.reference.laplacian import lab_of

PHOTO = samples.astronaut()[::4, ::4]
GRAVEL, GRASS = samples.gravel()[:160, :160], samples.grass()[:160, :160]
GREY = np.full((96, 128, 3), 128, np.uint8)


def lightness(pixels):
    return lab_of(pixels)[..., 0] / 100


def waves(phase, period):
    return np.rint(128 + 70 * np.sin(2 * np.pi * phase / period)).astype(np.uint8)


def stripes(degrees, shape=(128, 128), period=7):
    """`degrees` is the direction across them, clockwise from the x axis."""
    y, x = np.indices(shape)
    return waves(x * np.cos(np.radians(degrees)) + y * np.sin(np.radians(degrees)), period)


def degrees_off(picture, wanted):
    """At each pixel, the angle between the picture's gradients and the direction `wanted`."""
    yy, xy, xx = structure_tensor(picture.astype(float), 2.5, mode="reflect", order="rc")
    return np.abs(np.angle((xx - yy + 2j * xy) * np.exp(-2j * np.radians(wanted)), deg=True)) / 2
