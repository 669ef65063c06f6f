"""PatchMatch from StyleBlit's field, which moves and bridges the seams between its chunks."""

from typing import Any

import numpy as np

from realtime_style.core.arrays import Rect
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import check_fits
from realtime_style.gpu.objects import Owner
from realtime_style.render.passes.stylizer import Stylizer
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import ANY_DISTANCE, Guidance
from realtime_style.styles.limits import MARGIN
from realtime_style.synthesis.patchmatch.level import Level, Penalty
from realtime_style.synthesis.patchmatch.pyramid import Pair
from realtime_style.synthesis.patchmatch.texels import TexelFormat

PURPOSE = "the method patchmatch"

RADIUS = 2
_SEARCH_STEPS = 2  # in an iteration
_VISIBLE = 1  # level
# The weights of the energy, beside 1 for the mean squared difference of a patch's colours.
_ROUGHNESS = 1  # the same for its roughness; see shaders/render/passes/refine/source.comp
_STIFFNESS = 0.2  # the squared guide error beyond the threshold
_COHESION = 40  # each of the eight neighbours that lies in another chunk
_TAPS = (2 * RADIUS + 1) ** 2


class Refinement(Owner):
    """Of the pixels in `region`. A `scattered` one starts from random matches, for a comparison."""

    def __init__(
        self,
        kernels: Kernels,
        stylizer: Stylizer,
        guidance: Guidance,
        settings: BlitSettings,
        region: Rect,
        *,
        scattered: bool = False,
    ) -> None:
        super().__init__(kernels.ctx)
        guides, paint = stylizer.guides, guidance.paint
        self._field, self.iterations = stylizer.field, 0
        tile = paint.size[0] + 2 * MARGIN, paint.size[1] + 2 * MARGIN
        source_size, size = (tile[0] * paint.columns, tile[1] * paint.columns), region[2:]
        check_fits(self.ctx, source_size)
        self._placing: dict[str, Any] = {"corner": region[:2], "tile_pixels": tile}
        self._tiling = {"MIXED": paint.mixed}
        gain = 4 if paint.layered else 1  # detail is stored at half its height
        format = TexelFormat(colour_weights=(gain / 3,) * 3 + (gain * _ROUGHNESS,), masked=True)
        self._guiding = Penalty(
            "render/passes/refine/penalty.glsl",
            {
                **guidance.inputs,
                **self._placing,
                "threshold": settings.threshold,
                "cohesion": _COHESION * _TAPS,
                "stiffness": _STIFFNESS * _TAPS,
            },
            {"GUIDANCE": guidance.glsl, "MARGIN": MARGIN, **self._tiling, **guidance.defines},
        )
        with self.building():
            source, target = (self.texture_array(it, 1, 2) for it in (source_size, size))
            fallbacks = self.picture(np.zeros((1, 1, 1)), "u4")  # every match starts in its kind
            crease = ANY_DISTANCE if guides.edges.by_depth else guides.edges.crease
            pair = Pair(format, source, target, fallbacks)
            self.level = self.keep(Level(kernels, pair, RADIUS, settings.seed, crease=crease))
            reading = {"MANY_OBJECTS": guides.many_objects, **paint.defines}
            inputs = {**paint.inputs, **self._placing}
            kernels.get("render/passes/refine/source.comp", **reading).run(
                source_size, [source], inputs
            )
            kernels.get("render/passes/refine/start.comp", **reading).run(
                size,
                [target, self.level.matches],
                inputs,
                guides.inputs,
                field=self._field,
                radius=RADIUS,
                scattered=scattered,
                salt=0,
            )
            self.level.vote()

    def iterate(self) -> None:
        for _ in range(_SEARCH_STEPS):
            self.level.search(self._guiding, resting=True)
        self.level.vote(visible=_VISIBLE)
        self.iterations += 1

    def store(self) -> None:
        """Put the matches in the stylizer's field."""
        level = self.level
        kernel = level.kernel("render/passes/refine/store.comp", **self._tiling)
        kernel.run(level.size, [self._field], level.inputs, self._placing)

    def measure(self) -> float:
        """The mean energy of a pixel."""
        terms = self.level.measure(self._guiding)
        return (terms.patches + terms.penalty) / max(terms.pixels, 1) / _TAPS
