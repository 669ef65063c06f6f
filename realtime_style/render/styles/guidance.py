"""What the stylizer has to know of a kind of guide and its exemplar."""

from dataclasses import dataclass, field
from typing import Any

import moderngl

from realtime_style.core.arrays import Size
from realtime_style.gpu.shaders import Defines
from realtime_style.gpu.uniforms import Inputs
from realtime_style.styles.limits import MARGIN

ANY_DISTANCE = 8192  # between two sources


@dataclass(frozen=True)
class Paint:
    """How shaders/render/paint.glsl reads an exemplar of `size` pixels."""

    size: Size
    inputs: Inputs
    sampled: bool = False  # read through `to_paint` and the texture's filter, not texel by texel
    gliding: bool = False  # and at the fractions of a pixel that the anchors give
    layered: bool = False
    mixed: bool = False

    @property
    def columns(self) -> int:
        """Tiles along a side of the texture."""
        return round(1 / float(self.inputs["tile_size"][0])) if self.mixed else 1

    @property
    def defines(self) -> Defines:
        return {
            "MARGIN": MARGIN,
            "SAMPLED": self.sampled,
            "GLIDING": self.gliding,
            "LAYERED": self.layered,
            "MIXED": self.mixed,
            "SOURCE_SEGMENTS": "source_segments" in self.inputs,
        }


@dataclass(frozen=True)
class Anchoring:
    """The chunk search of stable motion, and the pixels across a cell of its anchors."""

    shader: str
    cell: float
    inputs: Inputs


@dataclass(frozen=True)
class Guidance:
    """`glsl` judges sources, as shaders/lib/guidance.glsl describes, given `inputs`."""

    glsl: str
    inputs: Inputs
    paint: Paint
    reach: int = ANY_DISTANCE  # a vote from further off in the exemplar, in |x| + |y|, is void
    defines: Defines = field(default_factory=dict)
    anchoring: Anchoring | None = None
    spread: float = 0  # the share of the input `threshold_pixels` by which lookups stray


def picture_guidance(
    glsl: str,
    inputs: Inputs,
    picture: moderngl.Texture,
    *,
    size: Size | None = None,
    segments: moderngl.Texture | None = None,
    defines: Defines | None = None,
) -> Guidance:
    """For an exemplar that is all of `picture`, scaled to `size` if that is given.

    `segments` is an unsigned, unfiltered texture over the same area. No vote crosses its ids.
    """
    size = size or picture.size
    reading: dict[str, Any] = {"paint": picture, "base": picture, **picture_lookups(size)}
    if segments is not None:
        reading.update(source_segments=segments, segment_bits=0xFFFFFFFF)
    return Guidance(glsl, inputs, Paint(size, reading, sampled=True), defines=defines or {})


def picture_lookups(size: Size) -> Inputs:
    """The matrices of render/paint.glsl for a picture that is stored without a margin."""
    x, y = 1 / size[0], 1 / size[1]
    return {
        "to_paint": (x, 0, 0, y, -MARGIN * x, -MARGIN * y),
        "to_base": (x, 0, 0, y, x / 2, y / 2),
    }
