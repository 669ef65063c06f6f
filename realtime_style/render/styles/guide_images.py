"""From target guides to guide words, which is all that the stylizer needs to go on.

targets -> lookup -> tones -> standards -> blocks -> words
"""

from dataclasses import dataclass
from typing import Any

import moderngl

from realtime_style.core.checks import check_type
from realtime_style.core.errors import InputError
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.shaders import Defines
from realtime_style.render.guides.buffers import MASK_EDGES, GuideBuffers
from realtime_style.render.pipeline import Pipeline
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Guidance, picture_guidance
from realtime_style.render.styles.guide_textures import StyleTextures, VectorTextures
from realtime_style.render.workspace import Workspace
from realtime_style.styles.guide_images.lookup import Encoded
from realtime_style.styles.guide_images.sides import Guides
from realtime_style.styles.guide_images.style import GuidedStyle
from realtime_style.styles.look import is_chunked

BLOCK = 16  # pixels a side; see shaders/render/styles/guide_images/blocks.frag
TONE_CELL = 4  # the same for tones.frag
SLACK = 0.5  # of the threshold, which a lookup may give up to join its block


class PassBuffers(Owner):
    """What the passes need at the frame's size."""

    def __init__(self, guides: GuideBuffers) -> None:
        super().__init__(guides.ctx)
        width, height = guides.size
        with self.building():
            self.lookups = self.texture(guides.size, 1, "u4")
            self.lookup_target = self.framebuffer(self.lookups)
            self.tags = self.texture(guides.size, 1, "u1")
            self.tones = self.texture((-(-width // TONE_CELL), -(-height // TONE_CELL)), 4)
            self.tone_target = self.framebuffer(self.tones)
            self.tones.filter = moderngl.LINEAR, moderngl.LINEAR
            self.standards = self.texture(guides.size, 2, "u4")
            self.standard_target = self.framebuffer(self.standards)
            self.blocks = self.texture((-(-width // BLOCK), -(-height // BLOCK)), 1, "u4")
            self.block_target = self.framebuffer(self.blocks)
        self._uploads = self.keep(Owner(self.ctx))
        self._targets: VectorTextures | None = None

    def upload(self, targets: Encoded) -> VectorTextures:
        if self._targets is None or self._targets.shape != targets.vectors.shape:
            self._targets = None
            self._uploads.release()
            self._targets = self._uploads.keep(VectorTextures(self.ctx, targets))
        self._targets.write(targets)
        self.tags.write(targets.tags[::-1].tobytes())
        return self._targets


@dataclass(frozen=True)
class TargetGuides:
    """One frame's targets, uploaded."""

    buffers: PassBuffers
    style: StyleTextures
    guidance: Guidance
    settings: BlitSettings

    def draw(self, guides: GuideBuffers) -> None:
        device, buffers, settings = guides.device, self.buffers, self.settings
        inputs = {**self.guidance.inputs, **guides.inputs, "lookups": buffers.lookups}

        def run(name: str, defines: Defines, **more: Any) -> None:
            shader = device.shader(
                f"render/styles/guide_images/{name}.frag", **self.guidance.defines, **defines
            )
            shader.draw(inputs, **more)

        device.begin_pass("lookup", buffers.lookup_target)
        salt = int(settings.seed) * 0x9E3779B1 % 2**32
        finding = {**self.style.finding, "target_tags": buffers.tags, "salt": salt}
        run("lookup", {"TREE": self.style.has_tree}, **finding)

        device.begin_pass("tones", buffers.tone_target)
        run("tones", {"TONE_CELL": TONE_CELL})

        device.begin_pass("standards", buffers.standard_target)
        to_tones = tuple(1 / (TONE_CELL * side) for side in buffers.tones.size)
        run("standards", {}, tones=buffers.tones, to_tones=to_tones)

        device.begin_pass("blocks", buffers.block_target)
        run("blocks", {"BLOCK": BLOCK})

        guides.begin(anchored=False, edges=MASK_EDGES)
        outputs = {"MANY_OBJECTS": guides.many_objects, "ANCHORS": False}
        slack = SLACK * settings.threshold if is_chunked(settings) else 0
        run("words", {"BLOCK": BLOCK, **outputs}, blocks=buffers.blocks, slack=slack)


def prepare(
    workspace: Workspace,
    pipeline: Pipeline,
    style: GuidedStyle,
    targets: Guides | Encoded,
    settings: BlitSettings,
) -> tuple[TargetGuides, Guidance]:
    """Upload one frame's targets, and the style if this is its first frame."""
    check_type("style", style, GuidedStyle, "load_guided_style")
    encoded = style._encode(targets)
    if encoded.size != pipeline.grid:
        raise InputError(
            "{} is {}x{}, but the renderer draws {}x{}: give it the size of the targets".format(
                encoded.name, *encoded.size, *pipeline.grid
            )
        )
    textures = workspace.uploaded(style, None, lambda: StyleTextures(pipeline.ctx, style))
    buffers = pipeline.part(PassBuffers, lambda: PassBuffers(pipeline.guides))
    uploaded = buffers.upload(encoded)
    inputs = {"targets": uploaded.vectors, "target_step": uploaded.step}
    guidance = picture_guidance(
        "render/styles/guide_images/guidance.glsl",
        {**textures.judging, **inputs, "standards": buffers.standards},
        textures.paint,
        segments=textures.marks,
        defines={"GUIDE_LAYERS": uploaded.layers},
    )
    return TargetGuides(buffers, textures, guidance, settings), guidance
