"""Guidance by a face's landmarks, parts and appearance."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import moderngl
import numpy as np

from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, frame_pixels, name_of, size_of
from realtime_style.files.text.landmarks import LandmarkSource
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.gpu.shaders import Defines
from realtime_style.gpu.uniforms import Inputs
from realtime_style.gpu.uploads import LastResult
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.guides.buffers import MASK_EDGES
from realtime_style.render.guides.target import Target
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import ExemplarSampler, Guidance, upload
from realtime_style.render.styles.portrait_analysis import SHADERS, FaceAnalysis, filtered
from realtime_style.scene.shot import Shot
from realtime_style.styles.baked import MARGIN
from realtime_style.styles.portraits.baking import bake_portrait, bake_tables
from realtime_style.styles.portraits.face import ExemplarPlacement
from realtime_style.styles.portraits.style import PaintedPortrait, PortraitStyle, painted_portrait

_OVERSAMPLING = 1.4  # This many texels along an output pixel keep shrunk paint crisp.
_STEPS_AN_OCTAVE = 8
_RATING = """shades to_shades warp painted_guide to_face to_exemplar to_painting exemplar_unit
appearance small_parts"""  # These are the inputs of error.glsl.


class FacePhoto(NamedTuple):
    """The arguments of `Renderer.portrait` that describe the photo."""

    picture: Picture
    landmarks: LandmarkSource | None
    segments: Picture | None


class _UploadedPortrait(Owner):
    """A painted portrait on the GPU. `inputs` describes it to the shaders that analyse a photo."""

    def __init__(self, device: Device, portrait: PaintedPortrait) -> None:
        super().__init__(device.ctx)
        self._device, self._shrunk = device, self.keep(LastResult(device.ctx))
        face, switches = portrait.face, {"PARTS": portrait.has_parts, "LABELS": False}
        with self.building(), FaceAnalysis(device, face.size).scope() as analysis:
            inputs = upload(self, bake_portrait(portrait))
            self._whole: moderngl.Texture = inputs["painting"]
            self._whole.build_mipmaps()
            analysed = analysis.run(portrait.pixels, face, face, inputs, photo=False, **switches)
            guide = self.texture(face.size, 1, "u4")
            device.begin_pass("describe", analysis.framebuffer(guide))
            device.shader(f"{SHADERS}/describe.frag", **switches).draw(analysed)
            described, levels = read_texture(guide).view(np.uint8), read_texture(analysis.levels)
            tables = upload(self, bake_tables(portrait, described, levels))
        self.inputs = {**inputs, **tables, "painted_guide": guide}

    def paint(self, scale: float) -> moderngl.Texture:
        """The painting's texture, shrunk to suit `scale`, which is rounded so it seldom changes."""
        steps = math.ceil(_STEPS_AN_OCTAVE * math.log2(scale * _OVERSAMPLING))
        factor = 2 ** (min(steps, 0) / _STEPS_AN_OCTAVE)
        size = math.ceil(self._whole.width * factor), math.ceil(self._whole.height * factor)

        def shrink(owner: Owner) -> moderngl.Texture:
            shrunk = filtered(owner.texture(size, 4))
            self._device.begin_pass("shrink", owner.framebuffer(shrunk))
            self._device.shader(f"{SHADERS}/shrink.frag").draw(painting=self._whole, size=size)
            return shrunk

        return self._whole if size == self._whole.size else self._shrunk.get(size, shrink)


@dataclass
class _PhotoTarget(Target):
    """A target that is a photo of a face, after `FaceAnalysis` has run on it."""

    inputs: Inputs
    defines: Defines

    def draw(self, buffers: FrameBuffers, shot: Shot, cell: float | None) -> None:
        buffers.guides.begin(anchored=False, edges=MASK_EDGES)
        shader = buffers.guides.shader(f"{SHADERS}/look_up.frag", ANCHORS=False, **self.defines)
        shader.draw(self.inputs)


def _photo_analysis(buffers: FrameBuffers) -> FaceAnalysis:
    return FaceAnalysis(buffers.device, buffers.size)


def portrait_guidance(
    buffers: FrameBuffers, settings: BlitSettings, style: PortraitStyle, photo: FacePhoto
) -> Guidance:
    """Check the photo, issue the passes that analyse it, and return its guidance."""
    portrait = painted_portrait(style)
    name, pixels = name_of(photo.picture, "the photo"), frame_pixels(photo.picture, "photo")
    if (size := size_of(pixels)) != buffers.size:
        raise InputError(
            "{} is {}x{}, but the renderer is {}x{}".format(name, *size, *buffers.size)
        )
    face = portrait.find_face(photo.picture, pixels, photo.landmarks)
    labels = None if photo.segments is None else portrait.checked_labels(photo.segments, size, name)

    painting = buffers.uploads.get(style, None, lambda: _UploadedPortrait(buffers.device, portrait))
    analysis, inputs = buffers.part(_photo_analysis), dict(painting.inputs)
    if labels is not None:
        inputs["labels"] = analysis.upload("labels", labels)
    switches = {"PARTS": portrait.has_parts, "LABELS": labels is not None}
    placement = ExemplarPlacement.fit(portrait.face, face)
    inputs = {
        **analysis.run(pixels, face, portrait.face, inputs, photo=True, **switches),
        "to_exemplar": placement.to_exemplar,
        "to_painting": placement.to_painting(0.5),
        "exemplar_size": placement.size,
        "exemplar_unit": abs(placement.unit),
        "appearance": settings.appearance,
    }
    paint = painting.paint(placement.scale)
    reading = {
        "paint": paint,
        "base": paint,
        "to_paint": placement.to_painting(-MARGIN),
        "to_base": placement.to_painting(0.5),
        "source_segments": inputs["painted_guide"],
        "segment_bits": 255,
    }
    return Guidance(
        _PhotoTarget(inputs, {**switches, "CUT_OUT": pixels.shape[2] == 4}),
        f"{SHADERS}/guidance.glsl",
        {name: inputs[name] for name in _RATING.split()},
        ExemplarSampler(placement.size, reading),
    )
