"""Paintings and shapes for the tests, and what is measured on them."""

import numpy as np
from scipy import ndimage, spatial
from skimage import data as samples

from tests.photo.augment.pictures import degrees_off

PHOTO = samples.astronaut()[::4, ::4]
GREY = np.full((96, 128, 3), 128, np.uint8)
LUMA = np.array([0.299, 0.587, 0.114])


def streaks(degrees=0, shape=(96, 96), colour=(128, 128, 128), contrast=20, seed=0):
    """Noise smeared at `degrees`, anticlockwise from level."""
    side = 2 * max(shape)
    noise = np.random.default_rng(seed).standard_normal((side, side))
    turned = ndimage.rotate(ndimage.gaussian_filter(noise, (1, 7)), degrees, reshape=False)
    top, left = ((side - length) // 2 for length in shape)
    values = turned[top : top + shape[0], left : left + shape[1]]
    values = (values - values.mean()) * contrast / values.std()
    return np.rint(values[..., None] + colour).clip(0, 255).astype(np.uint8)


STREAKS = streaks(25)
INK = np.full((32, 64, 3), 235, np.uint8)
INK[15:18] = 20


def luma(pixels):
    return pixels[..., :3] @ LUMA


def off_course(pixels, degrees):
    """The angle between the strokes and `degrees`, anticlockwise from level, at each pixel."""
    return degrees_off(luma(pixels), 90 - degrees)


def shape(name, side=240, thickness=44):
    """A picture of a thick curve, its inside less a margin, and its direction there in degrees."""
    t = np.linspace(-1, 1, 2000)
    curve = {
        "bar": 0.42 * t * np.exp(0.6j),
        "ring": 0.33 * np.exp(1j * np.pi * t),
        "s-curve": 0.2 * np.sin(np.pi * t) + 0.38j * t,
    }[name] * side + side / 2 * (1 + 1j)
    tree = spatial.KDTree(np.c_[curve.imag, curve.real])
    distance, nearest = tree.query(np.indices((side, side)).transpose(1, 2, 0))
    picture = np.where(distance[..., None] < thickness / 2, (170, 110, 90), (70, 90, 140))
    degrees = -np.angle(np.gradient(curve), deg=True)[nearest]
    return picture.astype(np.uint8), distance < thickness / 2 - 5, degrees


def halves(left=(60, 60, 60), right=(200, 200, 200)):
    picture = np.empty_like(GREY)
    picture[:, :64], picture[:, 64:] = left, right
    return picture
