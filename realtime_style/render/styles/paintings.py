"""Guidance by the place of each surface point in a painting of the model."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from realtime_style.core.arrays import Floats, Size, lengths
from realtime_style.gpu.objects import Owner
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.guides.buffers import EdgeRule, GuideBuffers
from realtime_style.render.guides.geometry import uploaded_scene
from realtime_style.render.guides.placement import place_copies
from realtime_style.render.guides.raster import MeshShader, draw_meshes, read_positions
from realtime_style.render.guides.target import MeshTarget
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import (
    ExemplarSampler,
    Guidance,
    ModelInView,
    StableSearch,
    Uploaded,
    upload,
)
from realtime_style.scene.copies import Copies
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.shot import Shot
from realtime_style.styles.baked import TAGS, picture_matrices
from realtime_style.styles.paintings.fitted import PaintingVariant, Projection
from realtime_style.styles.paintings.style import PaintingStyle
from realtime_style.styles.paintings.surface import SEGMENT_BITS, ViewGuides
from realtime_style.styles.seeds import SEED_TILE, cell_size, is_anchored, is_subpixel, seed_shift

_SHADERS = "render/styles/paintings"
_UV_SEAMS = EdgeRule(crease=24)
_VIEW_GAPS = EdgeRule(crease=80, by_depth=True)  # a 25th of the model's radius
_LONGEST_REACH = 400  # pixels; an anchor word cannot hold an offset beyond 512
_VOTE_SLACK = 24  # This many pixels may lie between the lookups of two neighbours.
_PITCH_RATIO = 0.4  # from one level of seeds to the next, as in lib/chunk_search.glsl


class _UploadedPainting(Owner):
    """A painting fitted to a scene, with the shader that draws the scene's guides for it."""

    def __init__(self, buffers: FrameBuffers, style: PaintingStyle, scene: Scene) -> None:
        super().__init__(buffers.ctx)
        style.check_fits(scene)
        geometry = uploaded_scene(buffers.uploads, contents_of(scene)).geometry
        self.fitted, mapping = style.fit(scene, partial(_draw_view, buffers))
        with self.building():
            self.features = upload(self, self.fitted.bake_features(self.fitted.size))["features"]
            inputs = upload(self, mapping.shared)
            each_mesh = [upload(self, baked) for baked in mapping.each_mesh]
            for mesh, points in zip(geometry.meshes, mapping.rest_positions, strict=False):
                mesh.provide("rest_position", points)
        defines = {"MAPPING": int(mapping.projection), "SYMMETRIC": bool(inputs.get("mirror"))}
        edges = _VIEW_GAPS if mapping.projection is Projection.VIEW else _UV_SEAMS
        own = (lambda mesh: each_mesh[mesh.index]) if each_mesh else None
        self.shader = MeshShader(f"{_SHADERS}/guides.frag", defines, inputs, own, edges)


def painting_guidance(
    buffers: FrameBuffers, settings: BlitSettings, style: PaintingStyle, model: ModelInView
) -> Guidance:
    """The guidance of a painting, for a group of one model."""
    ctx, uploads, scene = buffers.ctx, buffers.uploads, model.framing.scene
    assert scene is not None
    assert isinstance(model.target, MeshTarget)
    painting = uploads.get_shared(
        (style, contents_of(scene).segmentation),
        None,
        lambda: _UploadedPainting(buffers, style, scene),
    )
    fitted = painting.fitted
    radius, screen_density = _on_screen(scene, model.shot, model.copies)
    size, stored = fitted.sizes(radius, settings, buffers.scale)
    exact, subpixel = bool(settings.pixel_art), is_subpixel(settings)
    interpolated = not exact and (subpixel or size != stored)
    variant = PaintingVariant(stored, settings.detail_sigma, exact, interpolated)

    def upload_variant() -> Uploaded:
        shrunk = [fitted.bake_features(stored)] if stored[0] < fitted.size[0] else []
        return Uploaded(ctx, fitted.bake_paint(variant), *shrunk)

    textures = dict(uploads.get(fitted, variant, upload_variant).inputs)
    features = textures.pop("features", painting.features)
    span = fitted.limits.span * max(fitted.radius * size[0] / fitted.size[0], radius)
    reach = min(max(settings.threshold / 255 * span, 1), _LONGEST_REACH)
    stable = None
    if is_anchored(settings):
        count = 1 + math.floor(math.log(1 / reach, _PITCH_RATIO))
        search = {"reach": reach, "last_level": max(settings.levels + 1 - count, 1)}
        stable = StableSearch(f"{_SHADERS}/stable_chunks.frag", cell_size(settings, span), search)
    rating = {
        "features": features,
        "exemplar_texel": (1 / size[0], 1 / size[1]),
        "error_a_pixel": 255 / span,
        "appearance": fitted.tone_weight * settings.appearance,
    }
    mapping = {
        **painting.shader.inputs,
        **rating,
        "exemplar_size": size,
        "screen_density": screen_density,
        "reach": reach,
        "first_id": model.first_id,
        "lattice_shift": tuple(shift / SEED_TILE for shift in seed_shift(settings, 0)),
    }
    textures.update(picture_matrices(size), source_segments=features, segment_bits=SEGMENT_BITS)
    return Guidance(
        replace(model.target, shader=replace(painting.shader, inputs=mapping)),
        f"{_SHADERS}/guidance.glsl",
        rating,
        ExemplarSampler(size, textures, subpixel=subpixel, layered=variant.sigma > 0),
        vote_reach=int(2 * reach) + _VOTE_SLACK,
        stable=stable,
    )


def _draw_view(buffers: FrameBuffers, rest: Scene, shot: Shot, size: Size) -> ViewGuides:
    """Draw the view that was painted over, and read its guides back."""
    device, scenes = buffers.device, [contents_of(rest)]
    copy = Copies.of(scenes, [None], [0.0])
    draws = place_copies(buffers.uploads, scenes, copy, np.zeros(1, int), shot.space)[0]
    with GuideBuffers(device, size, many_objects=len(rest.segments) > TAGS).scope() as guides:
        draw_meshes(guides, draws, shot, None, MeshShader("render/guides/normals.frag"))
        segments, facing = guides.read_segments(), guides.read_normals()[..., 2]
        return ViewGuides(segments, facing, *read_positions(guides, draws, shot))


def _on_screen(scene: Scene, shot: Shot, copies: Floats | None) -> tuple[float, float]:
    """The resting model's radius in pixels: at its nearest copy, and at a clip w of 1."""
    placements = np.eye(4)[None] if copies is None or not copies.size else copies.reshape(-1, 4, 4)
    space, to_w = shot.space, shot.unit_to_clip[3]
    centres = ((placements @ (*scene.center, 1))[:, :3] - space.center) / space.radius
    scales = np.linalg.norm(placements[:, :3, :3], axis=(1, 2)) / math.sqrt(3)
    radii = np.maximum(scales * scene.with_clip(None).radius / space.radius, 1e-9)
    # From inside a model, its surface is typically half its radius away.
    depths = np.maximum(np.abs(centres @ to_w[:3] + to_w[3]), radii * lengths(to_w[:3]) / 2)
    return float((radii / depths).max() * shot.unit_pixels), float(radii.max() * shot.unit_pixels)
