"""Time the mixing pass against the same steps in SciPy and OpenCV: `python -m tools.mixing`.

Each goes from 8-bit sRGB to 8-bit sRGB in single precision, with the grain's pyramid prepared.
Exits with 1 if the shaders are not twice as fast as SciPy.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import cv2
import numpy as np
from scipy import ndimage

import realtime_style as rs
from realtime_style.core.arrays import Floats, Pixels, Size
from realtime_style.gpu.compute import Kernels, open_engine
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture
from realtime_style.synthesis.laplacian.mixer import SHARPNESS, Mixer, TextureBands

_SIZES = (1920, 1080), (3840, 2160)
_LEVELS, _ALPHA, _ROUNDS = 5, 0.04, 7
_KERNEL = np.array([1, 4, 6, 4, 1]) / 16
_TO_XYZ = np.float32([[0.434, 0.3762, 0.1898], [0.2127, 0.7151, 0.0722], [0.0178, 0.1095, 0.8727]])
_CODES = np.arange(256, dtype=np.float32) / 255
_LINEAR = np.where(_CODES < 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)
_KNEE = 6 / 29


class Library(NamedTuple):
    reduce: Callable[[Floats], Floats]
    expand: Callable[[Floats, tuple[int, ...]], Floats]


def scipy_reduce(values: Floats) -> Floats:
    rows = ndimage.correlate1d(values, _KERNEL, 1, mode="nearest")[:, ::2]
    return ndimage.correlate1d(rows, _KERNEL, 0, mode="nearest")[::2]


def scipy_expand(values: Floats, shape: tuple[int, ...]) -> Floats:
    """Even and odd pixels are computed separately, so that no zero is filtered."""
    for axis in (0, 1):
        wider = np.empty(np.multiply(values.shape, (2 - axis, 1 + axis)), np.float32)
        for phase, taps in enumerate(([1 / 8, 6 / 8, 1 / 8], [0, 1 / 2, 1 / 2])):
            into = wider[:, phase::2] if axis else wider[phase::2]
            ndimage.correlate1d(values, taps, axis, into, "nearest")
        values = wider
    return values[: shape[0], : shape[1]]


SCIPY = Library(scipy_reduce, scipy_expand)
OPENCV = Library(cv2.pyrDown, lambda values, shape: cv2.pyrUp(values, dstsize=shape[::-1]))


def mix_lightness(library: Library, lightness: Floats, bands: list[Floats]) -> Floats:
    if not bands:
        return lightness
    coarser, added = library.reduce(lightness), bands[0]
    own = lightness - library.expand(coarser, lightness.shape)
    u, v = np.abs(own), np.abs(added)
    size = np.log(np.exp(SHARPNESS * u) + np.exp(SHARPNESS * v) - 1) / SHARPNESS
    rest = library.expand(mix_lightness(library, coarser, bands[1:]), lightness.shape)
    return np.copysign(size, np.where(u >= v, own, added)) + rest


def mix_in_scipy(pixels: Pixels, bands: list[Floats]) -> Pixels:
    xyz = _LINEAR[pixels] @ _TO_XYZ.T
    roots = np.where(xyz < _KNEE**3, xyz / (3 * _KNEE**2) + 4 / 29, np.cbrt(xyz))
    lightness = 1.16 * roots[..., 1] - 0.16
    roots += ((mix_lightness(SCIPY, lightness, bands) - lightness) / 1.16)[..., None]
    xyz = np.where(roots < _KNEE, 3 * _KNEE**2 * (roots - 4 / 29), roots * roots * roots)
    rgb = (xyz @ np.linalg.inv(_TO_XYZ).T).clip(1e-6, 1)
    srgb = np.where(rgb < 0.0031308, 12.92 * rgb, 1.055 * rgb ** (1 / 2.4) - 0.055)
    return (255 * srgb + 0.5).astype(np.uint8)


def mix_in_opencv(pixels: Pixels, bands: list[Floats]) -> Pixels:
    lab = cv2.cvtColor(pixels / np.float32(255), cv2.COLOR_RGB2Lab)
    lab[..., 0] = 100 * mix_lightness(OPENCV, lab[..., 0] / 100, bands)
    return cv2.convertScaleAbs(cv2.cvtColor(lab, cv2.COLOR_Lab2RGB), alpha=255)


def compare_times(kernels: Kernels, owner: Owner, frame: Pixels) -> bool:
    size = width, height = frame.shape[1], frame.shape[0]
    bands = owner.keep(TextureBands(kernels, size, _LEVELS))
    bands.lay(np.tile(read_texture_picture("canvas")[0], (3, 5))[:height, :width], _ALPHA)
    levels = [read_texture(level)[::-1, :, 0] for level in bands.levels]
    mixer, colours = owner.keep(Mixer(kernels, size, _LEVELS)), frame[..., :3].copy()
    picture, result = owner.picture(frame[::-1]), owner.texture(size, 4)

    def shaders() -> None:
        mixer.run(picture, result, bands)
        kernels.ctx.finish()

    others = [partial(mix, colours, levels) for mix in (mix_in_scipy, mix_in_opencv)]
    shaders()
    for other in others:  # They clip colours where the shaders reduce chroma.
        errors = np.abs(other().astype(np.int16) - read_texture(result)[::-1, :, :3])
        assert errors.mean() < 0.5, "the methods give different pictures"
    turns = [[seconds(work) for work in (shaders, *others)] for _ in range(_ROUNDS)]
    times = [1000 * statistics.median(column) for column in zip(*turns, strict=True)]
    gains = [statistics.median(turn[k] / turn[0] for turn in turns) for k in (1, 2)]
    print("| {}x{} | {:.0f} | {:.0f} | {:.0f} | {:.1f}x | {:.1f}x |".format(*size, *times, *gains))
    return gains[0] >= 2


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def painted_frame(size: Size) -> Pixels:
    scene, settings = rs.load_scene("teapot"), rs.BlitSettings(background="#e8dcc0")
    with rs.Renderer(size) as renderer:
        camera = rs.Camera.orbit(scene, zoom=1.6)
        return renderer.render(scene, camera, rs.load_style("oil"), settings).read()


def main() -> int:
    print("| frame | shaders, ms | SciPy, ms | OpenCV, ms | over SciPy | over OpenCV |")
    print("| --- |" + " --: |" * 5)
    met = True
    for frame in map(painted_frame, _SIZES):
        with open_engine("mixing", None) as kernels, Owner(kernels.ctx).scope() as owner:
            met &= compare_times(kernels, owner, frame)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
