"""Pyramid mixing as the paper prints it, in double precision, with scikit-image's CIELAB."""

import warnings

import numpy as np
from skimage import color

KERNEL = np.array([1, 4, 6, 4, 1]) / 16


def smooth(values):
    """Two pixels shorter at each border."""
    for _ in range(2):
        values = sum(k * values[i : len(values) - 4 + i] for i, k in enumerate(KERNEL)).T
    return values


def reduce(values, border):
    return smooth(np.pad(values, 2, border))[::2, ::2]


def expand(values, shape, border):
    spread = np.kron(np.pad(values, 1, border), [[4, 0], [0, 0]])
    return smooth(spread)[: shape[0], : shape[1]]


def gaussians(values, count, border="edge"):
    levels = [values.astype(float)]
    for _ in range(count):
        levels.append(reduce(levels[-1], border))
    return levels


def laplacians(values, count, border="edge"):
    """`count` levels of detail, and what remains."""
    levels = gaussians(values, count, border)
    details = [
        image - expand(levels[k + 1], image.shape, border) for k, image in enumerate(levels[:-1])
    ]
    return details, levels[-1]


def percentile(detail):
    return np.percentile(np.abs(detail), 95, method="inverted_cdf")


def weighted(texture, count, alpha, border="edge", shares=None):
    """Eq. 8, for a dense texture. Only where `shares` is above 0 counts for the percentile."""
    details = laplacians(texture, count, border)[0]
    counted = gaussians(np.ones_like(texture) if shares is None else shares, count)
    return [
        image * alpha / (max(percentile(image[counted[level] > 0]), 1 / 1024) * 2**level)
        for level, image in enumerate(details)
    ]


def blended(above, below, shares):
    """Eq. 9."""
    masks = gaussians(shares, len(above) - 1)
    return [m * a + (1 - m) * b for m, a, b in zip(masks, above, below, strict=True)]


def mixed_lightness(lightness, bands, k):
    """Eq. 6 and 7, and the collapse. Doubles hold e^500."""
    details, result = laplacians(lightness, len(bands))
    for own, added in zip(details[::-1], bands[::-1], strict=True):
        size = np.log(np.exp(k * np.abs(own)) + np.exp(k * np.abs(added)) - 1) / k
        sign = np.sign(np.where(np.abs(own) >= np.abs(added), own, added))
        result = sign * size + expand(result, own.shape, "edge")
    return result


def lab_of(pixels):
    return color.rgb2lab(pixels[..., :3] / 255)


def mixed(pixels, bands, k=25):
    """sRGB from 0 to 255, and which of those colours exist."""
    lab = lab_of(pixels)
    lab[..., 0] = 100 * mixed_lightness(lab[..., 0] / 100, bands, k)
    with warnings.catch_warnings(action="ignore"):
        rgb = color.lab2rgb(lab)
    return 255 * rgb, np.abs(color.rgb2lab(rgb) - lab).max(-1) < 0.01
