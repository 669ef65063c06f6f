"""Finding the regular pattern in an exemplar: up to two waves, and their phase in each part."""

import itertools

import moderngl

from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.render.passes.studies import Study, tile_columns
from realtime_style.render.styles.guidance import Paint

_SAMPLES = 256  # across the exemplar
_HIGHEST = 96  # cycles across it
_CELLS = 64  # of the phases, across it
_BLOCK = 4  # frequencies, among which one peak is sought
SPECTRUM = {"TONE_GRID": _SAMPLES, "HIGHEST": _HIGHEST, "PHASE_CELLS": _CELLS, "PEAK_BLOCK": _BLOCK}


class Pattern(Study):
    """A part of a texture for each sphere; see shaders/render/passes/align/phases.frag."""

    def __init__(self, device: Device) -> None:
        super().__init__(device.ctx)
        self._device = device

    def of(self, paint: Paint, *, is_sphere: bool) -> moderngl.Texture:
        return self.result((paint, is_sphere), lambda: self._find(paint, is_sphere))

    def _find(self, paint: Paint, is_sphere: bool) -> moderngl.Texture:
        device, columns, side = self._device, tile_columns(paint), _CELLS + 1
        phases = self.texture((side * columns,) * 2, 4, "f4")
        phases.filter = moderngl.LINEAR, moderngl.LINEAR
        phases_target, steps = self.framebuffer(phases), Owner(self.ctx)
        try:
            tones = steps.texture((_SAMPLES, _SAMPLES), 2, "f4")
            rows = steps.texture((_HIGHEST + 1, _SAMPLES), 2, "f4")
            spectrum = steps.texture((_HIGHEST + 1, 2 * _HIGHEST + 1), 2, "f4")
            peaks = steps.texture((_HIGHEST // _BLOCK, 2 * _HIGHEST // _BLOCK), 4, "f4")
            waves = steps.texture((2, 1), 4, "f4")
            rough = steps.texture((side, side), 4, "f4")
            passes = [  # the target, the shader, its defines and its inputs
                (steps.framebuffer(tones), "tones", paint.defines, paint.inputs),
                (steps.framebuffer(rows), "transform", {"COLUMNS": False}, {"values": tones}),
                (steps.framebuffer(spectrum), "transform", {"COLUMNS": True}, {"values": rows}),
                (steps.framebuffer(peaks), "peaks", {}, {"spectrum": spectrum}),
                (steps.framebuffer(waves), "waves", {}, {"peaks": peaks}),
                (steps.framebuffer(rough), "phases", {}, {"tones": tones, "waves": waves}),
                (phases_target, "steady", {}, {"phases": rough}),
            ]
            for x, y in itertools.product(range(columns), repeat=2):
                shared = {"tile": (x, y), "exemplar_size": paint.size, "is_sphere": is_sphere}
                for target, name, defines, inputs in passes:
                    part = (x * side, y * side, side, side) if target is phases_target else None
                    device.begin_pass("pattern", target, region=part)
                    device.shader(f"render/passes/align/{name}.frag", **SPECTRUM, **defines).draw(
                        inputs, shared
                    )
        finally:
            steps.release()
        return phases
