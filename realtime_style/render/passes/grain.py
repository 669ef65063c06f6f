"""The `grain` setting: canvas, paper or film, mixed into a finished frame."""

import math
import struct
import zlib
from pathlib import Path

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats, random_stream
from realtime_style.core.errors import InputError
from realtime_style.core.resources import find_input
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uploads import LastResult, Uploads
from realtime_style.render.passes.base import FrameInputs, Pass, Scope
from realtime_style.render.settings import BlitSettings, has_moving_grain
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture, resized, without_seams
from realtime_style.synthesis.laplacian.mixer import Mixer, TextureBands, levels_for

_LEVELS = 5  # Coarser levels would add little, and would show that the tile repeats.
_LEAST_STEPS = 8  # A tile's least side, in coarsest pixels, so that rounding hardly stretches it.
_LONGEST_TILE = 4096


class GrainMixer(Owner):
    """Mixes a grain into pictures. It prepares each grain's pyramid once, for every size."""

    def __init__(self, device: Device) -> None:
        super().__init__(device.ctx)
        self._device = device
        self._bands = self.keep(Uploads(self.ctx))
        self._mixer = self.keep(LastResult(self.ctx))
        self._sampler = self.keep(self.ctx.sampler(filter=(moderngl.NEAREST,) * 2))

    def run(
        self,
        picture: moderngl.Texture,
        result: moderngl.Texture,
        settings: BlitSettings,
        time: float,
    ) -> None:
        """Mix the grain of `settings` into `result`, which may be `picture`. With none, copy."""
        with self._device.computing("grain", "grain") as kernels:
            path = None if settings.grain is None else find_input(settings.grain, "grains")
            bands = self._bands_of(kernels, path, float(settings.grain_scale))
            offset = _offset(bands, settings.seed, time if has_moving_grain(settings) else 0)
            # A host's filter can leave its texture incomplete, which would read as zero.
            self._sampler.use(0)
            shape = picture.size, len(bands.levels)
            mixer = self._mixer.get(shape, lambda owner: owner.keep(Mixer(kernels, *shape)))
            mixer.run(picture, result, bands, gain=settings.grain_alpha, offset=offset)
            self._sampler.clear(0)

    def _bands_of(self, kernels: Kernels, path: Path | None, scale: float) -> TextureBands:
        if path is None:
            return self._bands.get(self, None, lambda: TextureBands(kernels, (1, 1), 1))

        def prepare() -> TextureBands:
            count = levels_for(_LEVELS, scale)
            longest = min(_LONGEST_TILE, max_frame_side(self.ctx))
            tile = make_tile(read_texture_picture(path)[0], scale, 2**count, longest)
            bands = TextureBands(kernels, (tile.shape[1], tile.shape[0]), count, tiled=True)
            with bands.building():
                bands.lay(tile[::-1], 1, scale)
            return bands

        try:
            status = path.stat()
        except OSError:  # An editor may be saving it.
            raise InputError(f"{path}: no such file") from None
        return self._bands.get(self, (path, status.st_mtime_ns, status.st_size, scale), prepare)


def grain_mixer(device: Device, uploads: Uploads) -> GrainMixer:
    return uploads.get(GrainMixer, None, lambda: GrainMixer(device))


class GrainPass(Pass):
    """Mixes the grain into the output."""

    runs_for = Scope.FRAME

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return frame.settings.grain is not None and frame.settings.grain_alpha > 0

    def run(self, frame: FrameInputs) -> None:
        mixer, output = grain_mixer(self.device, self.buffers.uploads), self.buffers.output
        mixer.run(output, output, frame.settings, frame.time)


def make_tile(lightness: Floats, scale: float, step: int, longest: int) -> Floats:
    """A picture that repeats with no seam, `scale` times as large, in multiples of `step`."""
    most = int(longest / scale)
    tile = without_seams(lightness[:most, :most])
    tile = np.tile(tile, [math.ceil(_LEAST_STEPS * step / (side * scale)) for side in tile.shape])
    height, width = (round(side * scale / step) * step for side in tile.shape)
    return resized(tile, (width, height), tiled=True)


def _offset(bands: TextureBands, seed: int, time: float) -> tuple[int, int]:
    """A random shift, in whole pixels of the coarsest level, so that the levels stay aligned."""
    if not seed and not time:
        return 0, 0
    step, (columns, rows) = 2 ** (len(bands.levels) - 1), bands.levels[-1].size
    random = random_stream(seed, zlib.crc32(struct.pack("<d", time + 0.0)))
    return step * int(random.integers(columns)), step * int(random.integers(rows))
