"""Make the built-in grains, which repeat with no seam: `python -m tools.grains`."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import fft, ndimage

from tools.styles.fields import Field, Random

SIDE = 768
ASSETS = Path(__file__).resolve().parents[1] / "assets" / "grains"


def blurred(field: Field, sigma: float | tuple[float, float]) -> Field:
    return np.asarray(fft.ifft2(ndimage.fourier_gaussian(fft.fft2(field), sigma)).real)


def standard(field: Field) -> Field:
    return np.asarray((field - field.mean()) / field.std())


def noise(rng: Random, sigma: float | tuple[float, float], side: int = SIDE) -> Field:
    return standard(blurred(rng.standard_normal((side, side)), sigma))


def lit(height: Field) -> Field:
    """The shading of a relief under a low light from the upper left."""
    down, right = (np.roll(height, -1, axis) - np.roll(height, 1, axis) for axis in (0, 1))
    return standard(down + 0.8 * right)


def canvas(rng: Random) -> Field:
    """Plain-woven linen, whose threads wander, and swell into slubs."""
    threads, fine = 160, 3  # It is drawn larger and reduced, or the weave would alias.
    side = SIDE * fine
    place = np.indices((side, side)) * threads / side
    crossing = []
    for axis, across in enumerate(place):
        reach = (5 * fine, 50 * fine)[:: 1 - 2 * axis]
        crossing.append(across + 0.13 * noise(rng, reach, side) + 0.2 * noise(rng, 45 * fine, side))
    heights = []
    for axis in (0, 1):
        across, along = crossing[axis], crossing[1 - axis]
        thread = np.floor(across).astype(int) % threads
        slubs = standard(
            ndimage.gaussian_filter1d(rng.normal(size=(threads, side)), 60, mode="wrap")
        )
        girth = 1 + 0.13 * slubs[thread, np.indices((side, side))[1 - axis]]
        over = np.sin(np.pi * (along + thread + axis))
        heights.append(np.abs(np.sin(np.pi * across)) ** 0.7 * girth * (1 + 0.4 * over))
    height = np.maximum(*heights).reshape(SIDE, fine, SIDE, fine).mean(axis=(1, 3))
    return np.asarray(0.7 * lit(height) + 0.7 * standard(height) + 0.2 * noise(rng, 0.5))


def paper(rng: Random) -> Field:
    """Cold-pressed paper: the dents of the felt, and fibres."""
    sheet = Image.new("F", (3 * SIDE, 3 * SIDE))
    pen = ImageDraw.Draw(sheet)
    for _ in range(9000):
        turns = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.25, rng.integers(4, 14)))
        path = SIDE * rng.uniform(1, 2, 2) + np.cumsum(2 * np.c_[np.cos(turns), np.sin(turns)], 0)
        pen.line(path.ravel().tolist(), fill=rng.uniform(0.3, 1))
    fibres = standard(blurred(np.asarray(sheet).reshape(3, SIDE, 3, SIDE).sum(axis=(0, 2)), 0.6))
    dents = np.tanh(0.8 * noise(rng, (1.7, 2.1))) + 0.35 * noise(rng, 4)
    return np.asarray(lit(dents) + 0.25 * lit(fibres) + 0.12 * fibres + 0.08 * noise(rng, 0.5))


def film(rng: Random) -> Field:
    """Silver crystals of several sizes, which hide each other where they pile up."""
    density = sum(
        blurred(rng.poisson(rate, (SIDE, SIDE)) / rate**0.5, sigma) * weight
        for rate, sigma, weight in ((1.5, 0.5, 1), (0.25, 0.9, 1.1), (0.03, 1.5, 0.5))
    )
    return np.asarray(np.exp(-0.12 * standard(np.asarray(density))))


def main() -> None:
    ASSETS.mkdir(exist_ok=True)
    for make in (canvas, paper, film):
        levels = 140 + 22 * standard(make(np.random.default_rng(0)))
        path = ASSETS / f"{make.__name__}.png"
        Image.fromarray(np.rint(levels.clip(0, 255)).astype(np.uint8)).save(path, optimize=True)
        print(f"{path}: {path.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
