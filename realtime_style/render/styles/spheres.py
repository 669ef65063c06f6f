"""Guidance by normals, from one painted sphere or from one for each segment."""

from realtime_style.gpu.uploads import Uploads
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Anchoring, Guidance, Paint
from realtime_style.render.styles.sizing import Sizes
from realtime_style.render.styles.sphere_textures import Layers, Recipe, SegmentTiles
from realtime_style.render.styles.stable import cell_size, glides, is_anchored, seed_spacing
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.spheres.mix import Mix
from realtime_style.styles.spheres.style import Sphere

# Guide error that a curved surface may add between a voter and a pixel, on the 0-255 scale.
_VOTE_SLACK = 32


def vote_reach(threshold: float, diameter: int) -> int:
    """How far apart, in |x| + |y|, two sources for one normal can lie in the exemplar."""
    return int((2 * threshold + _VOTE_SLACK) / 255 * diameter)


def normal_guidance(
    uploads: Uploads, style: Sphere | Mix, scene: Scene | None, sizes: Sizes, settings: BlitSettings
) -> Guidance:
    """`scene` is None for a host's guides."""
    gliding, rotation, diameter = glides(settings), settings.exemplar_rotation % 360, sizes.diameter
    recipe = Recipe(
        sizes.stored,
        0 if gliding else rotation,  # a filtered lookup can turn for free
        settings.detail_sigma,
        levelling=0 if settings.pixel_art else settings.spread,
        pixel_art=bool(settings.pixel_art),
        gliding=gliding,
    )
    spheres = style.spheres if isinstance(style, Mix) else [style]
    layers = uploads.get(style, recipe, lambda: Layers(uploads.ctx, spheres, recipe))
    inputs = dict(layers.lookups(diameter, rotation - recipe.rotation))
    if isinstance(style, Mix):
        inputs.update(_segment_tiles(uploads, style, scene, layers.columns).inputs)
    anchoring = None
    if is_anchored(settings):
        spacing = seed_spacing(settings, diameter)
        anchoring = Anchoring(
            "render/styles/spheres/stable_chunks.frag", cell_size(settings, diameter), spacing
        )
    return Guidance(
        "render/styles/spheres/guidance.glsl",
        {"diameter": diameter, "threshold_pixels": settings.threshold / 255 * diameter},
        Paint(
            (diameter, diameter),
            inputs,
            sampled=gliding,
            gliding=gliding,
            layered=recipe.layered,
            mixed=isinstance(style, Mix),
        ),
        vote_reach(settings.threshold, diameter),
        anchoring=anchoring,
        spread=settings.spread,
    )


def _segment_tiles(uploads: Uploads, mix: Mix, scene: Scene | None, columns: int) -> SegmentTiles:
    def build() -> SegmentTiles:
        chosen = (
            mix._choose_by_id()
            if scene is None
            else mix._choose(scene.segments, contents_of(scene).name)
        )
        return SegmentTiles(uploads.ctx, chosen, columns, repeats=scene is not None)

    if scene is None:
        return uploads.get(mix, "ids", build)
    return uploads.get_shared((mix, contents_of(scene).segmentation), None, build)
