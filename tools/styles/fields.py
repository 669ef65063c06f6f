"""Array helpers that every medium uses."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import ImageColor
from scipy import ndimage

Field = NDArray[np.floating[Any]]
Random = np.random.Generator


def smoothstep(low: float | Field, high: float | Field, value: float | Field) -> Field:
    t = np.clip((value - low) / (high - low), 0.0, 1.0)
    return np.asarray(t * t * (3 - 2 * t))


def mix(start: float | Field, end: float | Field, amount: float | Field) -> Field:
    return np.asarray(start + (end - start) * amount)


def unit(vector: ArrayLike) -> Field:
    array = np.asarray(vector, dtype=float)
    return np.asarray(array / np.linalg.norm(array, axis=-1, keepdims=True))


def blur(field: Field, sigma: float | tuple[float, ...]) -> Field:
    return np.asarray(ndimage.gaussian_filter(field, sigma))


def noise(rng: Random, shape: tuple[int, ...], sigma: float | tuple[float, ...]) -> Field:
    """Smooth noise with zero mean and unit variance."""
    field = blur(rng.standard_normal(shape), sigma)
    return np.asarray((field - field.mean()) / field.std())


def waver(rng: Random, position: Field, wavelength: float) -> Field:
    """A smooth random function of position, mostly within -1..1: the unsteadiness of a hand."""
    rates = rng.uniform(0.5, 1.7, 3) * 2 * np.pi / wavelength
    phases = rng.uniform(0, 2 * np.pi, 3)
    return np.asarray(np.sin(position[..., None] * rates + phases).sum(-1) / 2)


def rgb(colour: str) -> Field:
    return np.asarray(np.divide(ImageColor.getrgb(colour), 255))


def ramp(stops: Mapping[float, str], position: float | Field) -> Field:
    """The colour at a position between stops, which are in increasing order."""
    colours = np.array([rgb(colour) for colour in stops.values()])
    channels = [np.interp(position, list(stops), channel) for channel in colours.T]
    return np.asarray(np.stack(channels, -1))
