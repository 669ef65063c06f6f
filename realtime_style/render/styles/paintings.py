"""A chart at the size that it has in one frame."""

import math
from dataclasses import replace

import moderngl
import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Size, lengths
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uploads import Uploads
from realtime_style.render.guides.geometry import Geometry
from realtime_style.render.guides.raster import MeshPass
from realtime_style.render.passes.seeds import SEED_TILE, seed_shift
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.chart import Chart
from realtime_style.render.styles.guidance import Anchoring, Guidance, Paint, picture_lookups
from realtime_style.render.styles.stable import cell_size, glides, is_anchored
from realtime_style.render.styles.unwrap import chart_textures, chart_unwrap
from realtime_style.render.styles.view import chart_view
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.shot import Shot
from realtime_style.styles.limits import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE
from realtime_style.styles.paintings.style import Painting
from realtime_style.styles.paintings.surface import SEGMENT_BITS
from realtime_style.styles.style import Style
from realtime_style.styles.texels import blurred, layer_texels, stays_crisp

_LONGEST_REACH = 400  # pixels; an anchor word holds 512
_STEPS_AN_OCTAVE = 2  # zooming resamples the painting only at these steps
_VOTE_SLACK = 24  # pixels that may lie between neighbours' own lookups
_PITCH_RATIO = 0.4  # from one level to the next, as in render/styles/paintings/stable_chunks.frag


class _Layers(Owner):
    def __init__(
        self, chart: Chart, size: Size, sigma: float, *, exact: bool, between: bool
    ) -> None:
        super().__init__(chart.ctx)
        resampling = Image.Resampling.NEAREST if exact else Image.Resampling.LANCZOS
        paint = np.asarray(Image.fromarray(chart.paint).resize(size, resampling))
        doubled = between and stays_crisp(size[0] / chart.size[0], max(size))
        detail, base = layer_texels(paint, blurred(paint, sigma), 2 if doubled else 1)
        self.paint = self.picture(detail, "f1" if base is None else "f2")
        self.base = self.paint if base is None else self.picture(base)
        shrunk = size[0] < chart.size[0]
        self.features = self.picture(chart.feature_words(size), "u4") if shrunk else chart.features
        if not exact:
            self.paint.filter = self.base.filter = moderngl.LINEAR, moderngl.LINEAR


def fit_chart(
    device: Device, uploads: Uploads, geometry: Geometry, style: Style, scene: Scene
) -> Chart:
    def build() -> Chart:
        style._fit(scene)
        if not isinstance(style, Painting):
            return chart_textures(device.ctx, scene)
        if style.view is None:
            return chart_unwrap(device.ctx, style, scene)
        return chart_view(device, geometry, style, style.view, scene)

    return uploads.get_shared((style, contents_of(scene).segmentation), None, build)


def _on_screen(scene: Scene, shot: Shot, copies: Floats | None) -> tuple[float, float]:
    """Pixels along the resting model's radius: at its nearest copy, and at a clip w of 1."""
    placements = np.eye(4)[None] if copies is None or not copies.size else copies.reshape(-1, 4, 4)
    space, to_w = shot.space, shot.unit_to_clip[3]
    centres = ((placements @ (*scene.center, 1))[:, :3] - space.center) / space.radius
    scales = np.linalg.norm(placements[:, :3, :3], axis=(1, 2)) / math.sqrt(3)
    radii = np.maximum(scales * scene.with_clip(None).radius / space.radius, 1e-9)
    # From inside a model, its surface is typically half its radius away.
    depths = np.maximum(np.abs(centres @ to_w[:3] + to_w[3]), radii * lengths(to_w[:3]) / 2)
    return float((radii / depths).max() * shot.unit_pixels), float(radii.max() * shot.unit_pixels)


def painting_guidance(
    uploads: Uploads,
    chart: Chart,
    scene: Scene,
    shot: Shot,
    copies: Floats | None,
    settings: BlitSettings,
) -> tuple[MeshPass, Guidance]:
    """How to draw the model's guides, and how to paint them."""
    radius, screen_density = _on_screen(scene, shot, copies)
    size, stored = _sizes(chart, radius, settings)
    sigma, exact, gliding = settings.detail_sigma, bool(settings.pixel_art), glides(settings)
    between = not exact and (gliding or size != stored)  # it is read between its pixels
    layers = uploads.get(
        chart,
        (stored, sigma, exact, between),
        lambda: _Layers(chart, stored, sigma, exact=exact, between=between),
    )
    span = chart.latitude.span * max(chart.radius * size[0] / chart.size[0], radius)
    reach = min(max(settings.threshold / 255 * span, 1), _LONGEST_REACH)
    anchoring = None
    if is_anchored(settings):
        count = 1 + math.floor(math.log(1 / reach, _PITCH_RATIO))
        inputs = {"reach": reach, "last_level": max(int(settings.levels) + 1 - count, 1)}
        anchoring = Anchoring(
            "render/styles/paintings/stable_chunks.frag", cell_size(settings, span), inputs
        )
    reading = {
        "paint": layers.paint,
        "base": layers.base,
        "source_segments": layers.features,
        "segment_bits": SEGMENT_BITS,
        **picture_lookups(size),
    }
    guidance = Guidance(
        "render/styles/paintings/guidance.glsl",
        {
            "features": layers.features,
            "exemplar_texel": (1 / size[0], 1 / size[1]),
            "error_a_pixel": 255 / span,
            "appearance": chart.tone_weight * settings.appearance,
        },
        Paint(size, reading, sampled=True, gliding=gliding, layered=sigma > 0),
        reach=int(2 * reach) + _VOTE_SLACK,
        anchoring=anchoring,
    )
    mapping = {
        **chart.mapping.inputs,
        **guidance.inputs,
        "exemplar_size": size,
        "screen_density": screen_density,
        "reach": reach,
        "lattice_shift": tuple(it / SEED_TILE for it in seed_shift(settings, 0)),
    }
    return replace(chart.mapping, inputs=mapping), guidance


def _sizes(chart: Chart, radius: float, settings: BlitSettings) -> tuple[Size, Size]:
    """The painting's size in drawn pixels, and the size to store it at."""
    longest = max(chart.size)

    def scaled(scale: float) -> Size:
        scale = min(max(scale * longest, MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE) / longest
        return max(round(chart.size[0] * scale), 1), max(round(chart.size[1] * scale), 1)

    if settings.exemplar_size:
        given = scaled(
            settings.exemplar_size
            / (settings.pixel_scale or 1 if settings.pixel_art else 1)
            / longest
        )
        return given, given
    latitude = chart.latitude
    wanted = min(max(radius / chart.radius, latitude.least_scale), latitude.most_enlarged)
    stored = scaled(2 ** (round(math.log2(wanted) * _STEPS_AN_OCTAVE) / _STEPS_AN_OCTAVE))
    # Pixel art keeps its exact colours however it is scaled, so it is stored as it was painted.
    return scaled(wanted), chart.size if settings.pixel_art else stored
