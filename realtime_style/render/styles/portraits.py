"""One photo's guides, as the stylizer takes them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from realtime_style.core.checks import check_type
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, frame_pixels, name_of, size_of
from realtime_style.files.text.landmarks import LandmarkSource
from realtime_style.gpu.uniforms import Inputs
from realtime_style.render.guides.buffers import MASK_EDGES, GuideBuffers
from realtime_style.render.pipeline import Pipeline
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Guidance, Paint
from realtime_style.render.styles.portrait_analysis import Analysis
from realtime_style.render.styles.portrait_textures import Painting
from realtime_style.render.workspace import Workspace
from realtime_style.styles.limits import MARGIN
from realtime_style.styles.portraits.face import Face, Placement, fitted_landmarks
from realtime_style.styles.portraits.style import PortraitStyle, landmarks_of

_JUDGING = """shades to_shades warp painted_guide to_face to_exemplar to_painting exemplar_unit
appearance small_parts"""  # the inputs of shaders/render/styles/portraits/error.glsl


@dataclass(frozen=True)
class PortraitGuides:
    inputs: Inputs
    switches: Mapping[str, int]

    def draw(self, guides: GuideBuffers) -> None:
        guides.begin(anchored=False, edges=MASK_EDGES)
        switches = {"MANY_OBJECTS": guides.many_objects, "ANCHORS": False, **self.switches}
        guides.device.shader("render/styles/portraits/look_up.frag", **switches).draw(self.inputs)


def prepare(
    workspace: Workspace,
    pipeline: Pipeline,
    style: PortraitStyle,
    photo: Picture,
    landmarks: LandmarkSource | None,
    segments: Picture | None,
    settings: BlitSettings,
) -> tuple[PortraitGuides, Guidance]:
    """Check one frame's inputs, and issue the passes that describe the photo."""
    check_type("style", style, PortraitStyle, "load_portrait_style")
    name, pixels = name_of(photo, "the photo"), frame_pixels(photo, "photo")
    if (size := size_of(pixels)) != pipeline.grid:
        raise InputError(
            "{} is {}x{}, but the renderer is {}x{}".format(name, *size, *pipeline.grid)
        )
    frames, source = landmarks_of(photo, pixels, landmarks, "the photo")
    if len(frames) > 1:
        raise InputError(f"{source}: holds {len(frames)} sets of landmarks; give one for a frame")
    style._check_landmarks(frames, source)
    if isinstance(landmarks, np.ndarray):  # as from a tracker, whose face may leave the frame
        frames = fitted_landmarks(frames, size, source, name, least_inside=0)
    else:
        frames = fitted_landmarks(frames, size, source, name)
    face = Face.of(frames[0], size, like=style._face)
    labels = None if segments is None else style._checked_labels(segments, size, name)

    device = workspace.device
    painting = workspace.uploaded(style, None, lambda: Painting(device, style))
    analysis = pipeline.part(Analysis, lambda: Analysis(device, size))
    known = dict(painting.inputs)
    if labels is not None:
        known["labels"] = analysis.upload("labels", labels)
    switches = {"PARTS": painting.has_parts, "LABELS": labels is not None}
    known = dict(analysis.run(pixels, face, style._face, known, photo=True, **switches))

    placement = Placement.fit(style._face, face)
    known.update(
        to_exemplar=placement.to_exemplar,
        to_painting=placement.to_painting(0.5),
        exemplar_size=placement.size,
        exemplar_unit=abs(placement.unit),
        appearance=settings.appearance,
    )
    paint = painting.paint(placement.scale)
    reading = {
        "paint": paint,
        "base": paint,
        "to_paint": placement.to_painting(-MARGIN),
        "to_base": placement.to_painting(0.5),
        "source_segments": painting.guide,
        "segment_bits": 255,
    }
    judging = {name: known[name] for name in _JUDGING.split()}
    guidance = Guidance(
        "render/styles/portraits/guidance.glsl",
        judging,
        Paint(placement.size, reading, sampled=True),
    )
    return PortraitGuides(known, {**switches, "CUT_OUT": pixels.shape[2] == 4}), guidance
