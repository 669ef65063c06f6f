"""Guidance by normals, from one painted sphere or from one for each segment."""

from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.uniforms import Inputs
from realtime_style.gpu.uploads import Uploads
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import (
    ExemplarSampler,
    Guidance,
    ModelInView,
    StableSearch,
    Uploaded,
)
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.seeds import cell_size, is_anchored
from realtime_style.styles.spheres import baking
from realtime_style.styles.spheres.mix import Mix
from realtime_style.styles.spheres.style import SphereStyle

_SHADERS = "render/styles/spheres"


def sphere_guidance(
    buffers: FrameBuffers, settings: BlitSettings, style: SphereStyle, model: ModelInView
) -> Guidance:
    ctx, uploads = buffers.ctx, buffers.uploads
    diameter, stored, _ = style.sizes(model.framing, settings)
    variant = baking.SphereVariant.of(settings, stored)
    textures = uploads.get(
        style,
        variant,
        lambda: Uploaded(ctx, baking.bake_spheres(style, variant, max_frame_side(ctx))),
    )
    tiles = _segment_tiles(uploads, style, model.framing.scene) if isinstance(style, Mix) else {}
    matrices = baking.lookup_matrices(settings, variant, style.columns, diameter)
    exemplar = ExemplarSampler(
        (diameter, diameter),
        {**textures.inputs, **tiles, **matrices},
        filtered=variant.subpixel,
        subpixel=variant.subpixel,
        layered=variant.layered,
        mixed=bool(tiles),
        is_sphere=True,
    )
    stable = None
    if is_anchored(settings):
        cell, spacing = cell_size(settings, diameter), baking.seed_spacing(settings, diameter)
        stable = StableSearch(f"{_SHADERS}/stable_chunks.frag", cell, spacing)
    return Guidance(
        model.target,
        f"{_SHADERS}/guidance.glsl",
        {"diameter": diameter, "threshold_pixels": settings.threshold / 255 * diameter},
        exemplar,
        baking.vote_reach(settings.threshold, diameter),
        stable=stable,
        spread=settings.spread,
    )


def _segment_tiles(uploads: Uploads, mix: Mix, scene: Scene | None) -> Inputs:
    def build() -> Uploaded:
        chosen = mix.choose_by_id() if scene is None else mix.choose(scene)
        baked = baking.bake_segment_tiles(chosen, mix.columns, repeats=scene is not None)
        return Uploaded(uploads.ctx, baked)

    if scene is None:
        return uploads.get(mix, "ids", build).inputs
    return uploads.get_shared((mix, contents_of(scene).segmentation), None, build).inputs
