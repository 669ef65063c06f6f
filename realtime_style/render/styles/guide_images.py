"""Guidance by any guide images, through the exemplar's lookup table or search tree.

Five shaders turn the target's guides into guide words, each reading the one before:

    lookup     finds each pixel's lookup
    tones      averages the lookups' colours over small cells
    baselines  stores the colour and the guide error that a pixel's sources are compared with
    blocks     chooses one offset for each block of pixels
    words      writes the lookup, or the block's source where that is almost as good
"""

from dataclasses import dataclass
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.core.errors import InputError
from realtime_style.gpu.shaders import Defines
from realtime_style.gpu.uniforms import Inputs
from realtime_style.gpu.uploads import LastResult
from realtime_style.render.buffers import FrameBuffers, FramePart
from realtime_style.render.guides.buffers import MASK_EDGES
from realtime_style.render.guides.target import Target
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import ExemplarSampler, Guidance, Uploaded
from realtime_style.scene.shot import Shot
from realtime_style.styles.baked import picture_matrices
from realtime_style.styles.guide_images.baking import bake_guided, lay_out_vectors
from realtime_style.styles.guide_images.lookup import Encoded
from realtime_style.styles.guide_images.sides import Guides
from realtime_style.styles.guide_images.style import GuidedStyle, guided_exemplar
from realtime_style.styles.look import is_chunked

_SHADERS = "render/styles/guide_images"
_BLOCK = 16  # pixels a side; see blocks.frag
_TONE_CELL = 4  # pixels a side; see tones.frag
_SLACK = 0.5  # A lookup joins its block if that adds under this share of the threshold in error.


class LookupBuffers(FramePart):
    """The textures between the five shaders, and the target's guides."""

    def allocate(self) -> None:
        size = width, height = self.guides.size
        self.tags = self.texture(size, 1, "u1")
        self.outputs = {
            "lookup": self.texture(size, 1, "u4"),
            "tones": self.texture((-(-width // _TONE_CELL), -(-height // _TONE_CELL)), 4),
            "baselines": self.texture(size, 2, "u4"),
            "blocks": self.texture((-(-width // _BLOCK), -(-height // _BLOCK)), 1, "u4"),
        }
        self.outputs["tones"].filter = moderngl.LINEAR, moderngl.LINEAR
        self.targets = {name: self.framebuffer(image) for name, image in self.outputs.items()}
        self._vectors = self.keep(LastResult(self.ctx))

    def upload(self, tags: Pixels, vectors: Floats) -> moderngl.Texture:
        """Write a target's segments and laid-out vectors. Returns the texture of the vectors."""
        height, width, components = vectors.shape
        texture = self._vectors.get(
            vectors.shape, lambda owner: owner.texture((width, height), components, "f4")
        )
        texture.write(np.ascontiguousarray(vectors[::-1]))
        self.tags.write(tags[::-1].tobytes())
        return texture


@dataclass
class _GuideImageTarget(Target):
    """A target of guide images, which the five shaders turn into guide words."""

    inputs: Inputs
    defines: Defines
    settings: BlitSettings

    def draw(self, buffers: FrameBuffers, shot: Shot, cell: float | None) -> None:
        guides, own, settings = buffers.guides, buffers.part(LookupBuffers), self.settings
        inputs = {**self.inputs, **guides.inputs, "lookups": own.outputs["lookup"]}

        def run(name: str, defines: Defines, **more: Any) -> None:
            if name in own.targets:
                buffers.device.begin_pass(name, own.targets[name])
            guides.shader(f"{_SHADERS}/{name}.frag", **self.defines, **defines).draw(inputs, **more)

        salt, tones = settings.seed * 0x9E3779B1 % 2**32, own.outputs["tones"]
        run("lookup", {"TREE": "nodes" in inputs}, target_tags=own.tags, salt=salt)
        run("tones", {"TONE_CELL": _TONE_CELL})
        to_tones = tuple(1 / (_TONE_CELL * side) for side in tones.size)
        run("baselines", {}, tones=tones, to_tones=to_tones)
        run("blocks", {"BLOCK": _BLOCK})
        guides.begin(anchored=False, edges=MASK_EDGES)
        slack = _SLACK * settings.threshold if is_chunked(settings) else 0
        run("words", {"BLOCK": _BLOCK, "ANCHORS": False}, blocks=own.outputs["blocks"], slack=slack)


def guide_image_guidance(
    buffers: FrameBuffers, settings: BlitSettings, style: GuidedStyle, targets: Guides | Encoded
) -> Guidance:
    exemplar, ctx = guided_exemplar(style), buffers.ctx
    encoded, longest = exemplar.encode(targets), ctx.info["GL_MAX_TEXTURE_SIZE"]
    if encoded.size != buffers.size:
        raise InputError(
            "{} is {}x{}, but the renderer draws {}x{}: give it the size of the targets".format(
                encoded.name, *encoded.size, *buffers.size
            )
        )
    baked = buffers.uploads.get(
        style, None, lambda: Uploaded(ctx, bake_guided(exemplar.paint, exemplar.lookup, longest))
    ).inputs
    own, vectors = buffers.part(LookupBuffers), lay_out_vectors(encoded, longest)
    rating = {
        **{name: baked[name] for name in ("sources", "source_marks", "source_step", "last_source")},
        "targets": own.upload(encoded.tags, vectors.texels.values),
        "target_step": vectors.step,
        "baselines": own.outputs["baselines"],
    }
    reading = {
        "paint": baked["paint"],
        "base": baked["paint"],
        "source_segments": baked["source_marks"],
        "segment_bits": 0xFFFFFFFF,
        **picture_matrices(style.size),
    }
    defines = {"GUIDE_LAYERS": vectors.layers}
    return Guidance(
        _GuideImageTarget({**baked, **rating}, defines, settings),
        f"{_SHADERS}/guidance.glsl",
        rating,
        ExemplarSampler(style.size, reading),
        defines=defines,
    )
