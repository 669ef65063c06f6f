"""The method `material`, against the NumPy reference, known answers and the method `blit`."""

import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import realtime_style as rs
from realtime_style.core.resources import resource_path
from realtime_style.gpu.timing import time_by_pass
from realtime_style.render.frame import state_of
from realtime_style.render.renderer import workspace_of
from realtime_style.testing import compare
from tests import shapes
from tests.matrices import placed
from tests.reference import stable, styleblit
from tests.render.passes.test_tint import tinted
from tests.render.spheres.test_stable import FLAT, PROJECTION, VIEW, anchored
from tools import stability

CAMERA = rs.Camera.from_matrices(VIEW, PROJECTION)
MATERIAL = rs.BlitSettings(method="material", exemplar_size=200, antialias=False)
PLACES = styleblit.pixel_grid((200, 200))[::-1] + 0.5  # of the exemplar's pixels, with y up


def style_of(red_and_green, blue):
    paint = np.dstack([red_and_green, blue]).round().astype(np.uint8)
    return rs.load_style(paint, circle=(100, 100, 100))


def ramp(*, strokes):
    """Red and green tell where a pixel was copied from."""
    return style_of(PLACES * 1.25, shapes.noise(200)[..., 0] * strokes)


@pytest.mark.parametrize("look", [{}, {"threshold": 60, "seed": 3}, {"detail_sigma": 30}], ids=str)
def test_chunks_and_their_borders_match_the_reference(renderer, ring, look):
    def waves(xy):
        return 128 + 100 * np.sin(xy / 2)

    settings = replace(MATERIAL, **look)
    frame = renderer.render(ring, CAMERA, style_of(waves(PLACES), np.zeros((200, 200))), settings)
    seen = frame.read()[..., :2]
    mask, *pixels = anchored(frame, settings)
    (sources, _), (rivals, shares) = (
        stable.sources(*pixels, settings),
        stable.rivals(*pixels, settings),
    )
    within, cells = pixels[1] % 1, np.zeros(mask.shape, int)
    cells[mask] = pixels[2]
    inside = (ndimage.maximum_filter(cells, 3) == ndimage.minimum_filter(cells, 3))[mask]
    own = waves(sources + within)
    error = np.abs(seen[mask] - own - shares[:, None] * (waves(rivals + within) - own)).max(axis=1)
    for pixels_of_a_kind in (shares == 0, shares > 0.2):
        assert np.quantile(error[inside & pixels_of_a_kind], 0.98) < 6
    found = frame.read_source_coords()[mask] * (1, -1) + (0, 199)
    assert (found == sources).all(axis=-1).mean() > 0.99


def test_borders_are_soft_and_stay_near_the_threshold(renderer):
    wall, style = rs.load_scene(shapes.square()), ramp(strokes=True)
    look = replace(MATERIAL, exemplar_size=600)

    def places(settings):
        return renderer.render(wall, FLAT, style, settings).read()[52:248, 102:298, :2] / 1.25

    def jumps(values):
        return sum((np.diff(values, axis=k) ** 2).sum() for k in (0, 1))

    soft, hard = places(look), places(replace(look, method="blit", blend_radius=0))
    assert jumps(soft) < 0.5 * jumps(hard)
    assert (np.abs(soft / 100 - 1).sum(axis=-1) * 127.5).max() < look.threshold + 3


def test_it_takes_one_pass_and_draws_its_guides_only_when_they_are_read(renderer, ring, oil):
    def render(settings=MATERIAL):
        return renderer.render(ring, CAMERA, oil, settings)

    names = "normal", "mask", "segment", "uv", "depth", "position"
    blit = render(replace(MATERIAL, method="blit"))
    expected = {name: blit.read_guide(name) for name in names}
    assert time_by_pass(workspace_of(renderer).device, render).keys() == {"background", "material"}
    for antialias in (False, True):
        for name in names:
            renderer.render(ring, FLAT, oil)  # Its guides must not be taken for the next frame's.
            frame = render(replace(MATERIAL, antialias=antialias))
            picture = frame.read()
            assert np.allclose(frame.read_guide(name), expected[name], atol=1e-6), name
            frame.read_source_coords()
            assert np.array_equal(frame.read(), picture)
    frame = render()
    state_of(frame).show("normal")
    assert (
        np.abs(frame.read()[..., :3] / 127.5 - 1 - expected["normal"])[expected["mask"]].max()
        < 0.01
    )


@pytest.mark.parametrize(
    "look",
    [
        {},
        {"spread": 1},
        {"detail_sigma": 3},
        {"exemplar_rotation": 70},
        {"outline": 2, "background": "red"},
        {"levels": 0},
        {"exemplar_size": None},
    ],
    ids=str,
)
def test_a_posed_bumpy_model_in_several_styles_looks_as_it_does_by_blit(renderer, oil, look):
    scene = rs.load_scene(resource_path("assets", "check", "inputs", "ring.glb"))
    style = rs.mix_styles(oil, {len(scene.segments) - 1: rs.load_style("clay")})
    settings = replace(MATERIAL, **{"antialias": True, "exemplar_size": 400, **look})

    def picture(**changes):
        camera = rs.Camera.orbit(scene, yaw=20, zoom=1.5)
        return renderer.render(scene, camera, style, replace(settings, **changes), time=1).read()

    def unlike(a, b):
        return np.abs(a[..., :3] * 1.0 - b[..., :3])[a[..., 3] == 255].mean()

    material, blit = picture(), picture(method="blit", blend_radius=0)
    assert np.array_equal(material[..., 3], blit[..., 3])
    other = picture(method="blit", blend_radius=0, seed=1, levels=7)
    assert unlike(material, blit) < 0.4 * unlike(other, blit)


def test_each_of_many_segments_has_its_own_sphere_and_tint(draw):
    red, blue = (shapes.flat_style(colour) for colour in ((200, 0, 0), (0, 0, 200)))
    style = rs.mix_styles(red, {3: blue, 258: blue})
    frame = draw(shapes.tiles(17), style, method="material", antialias=False, size=(300, 300))
    pixels, ids = frame.read(), frame.read_guide("segment")
    assert np.array_equal(pixels[..., 2] == 200, np.isin(ids, (3, 258)))
    assert np.array_equal(pixels[..., 0] == 200, (ids >= 0) & ~np.isin(ids, (3, 258)))

    ball = shapes.sphere(3)
    ball.visual.vertex_colors = (40, 200, 90, 255)
    paint, found = (
        draw(rs.load_scene(ball), method="material", antialias=False, tint=tint).read()
        for tint in (0, 0.7)
    )
    expected = 255 * tinted(paint[..., :3] / 255, np.array((40, 200, 90)) / 255, 0.7)
    assert np.abs(found[..., :3] - expected)[paint[..., 3] > 0].max() < 2.5


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("spread", [0, 1])
def test_a_smooth_sphere_shows_no_chunk_edges(renderer, ring, oil, mixed, spread):
    smooth = ramp(strokes=False)
    style = rs.mix_styles(oil, {0: smooth}) if mixed else smooth

    def error(**changes):
        frame = renderer.render(ring, CAMERA, style, replace(MATERIAL, spread=spread, **changes))
        normals = frame.read_guide("normal")
        return np.abs(frame.read()[..., :2] - (normals[..., :2] + 1) * 125)[normals[..., 2] > 0.3]

    assert error().max() < 2
    assert spread or error(method="blit").max() > 10


def test_rendered_spheres_are_smooth_and_painted_ones_are_not(data):
    def smooth(folder, pattern):
        return [rs.load_style(path).is_smooth for path in (data / folder).glob(pattern)]

    assert all(smooth("matcaps", "*.png"))
    assert not any(smooth("spheres", "[io]*.png"))


@pytest.mark.parametrize("name", ["oil", "ink", "watercolour", "pencil", "clay", "charcoal"])
@pytest.mark.parametrize("side", [128, 512])
def test_a_built_in_style_has_strokes_at_any_size(name, side):
    picture = rs.load_style(name).picture().resize((side, side))
    assert not rs.load_style(picture, circle=(side / 2,) * 3).is_smooth


@pytest.mark.parametrize("period", [12, 30])
def test_a_clean_pattern_counts_as_strokes(period):
    dots = np.linalg.norm(PLACES % period - period / 2, axis=-1) < period / 3
    assert not style_of(PLACES, 60 * dots).is_smooth


def test_a_jpeg_of_a_smooth_sphere_is_smooth():
    file = io.BytesIO()
    ramp(strokes=False).picture().save(file, "JPEG", quality=70)
    assert rs.load_style(Image.open(file), circle=(100, 100, 100)).is_smooth


def test_strokes_persist_as_well_as_those_of_blit(renderer, ring, oil):
    def kept(method):
        views = stability.motions(renderer, ring, oil, rs.BlitSettings(method=method))
        return np.array([stability.persistence(view) for view in views.values()])

    assert (kept("material") > kept("blit") - 0.03).all()


@pytest.mark.parametrize("look", [{"motion": "screen"}, {"motion": "boil"}, {"pixel_art": True}])
def test_blit_draws_what_a_material_cannot(draw, teapot, oil, look):
    expected = draw(teapot, oil, **look).read()
    assert np.array_equal(draw(teapot, oil, method="material", **look).read(), expected)


@pytest.mark.parametrize("antialias", [False, True])
@pytest.mark.parametrize("other", [{}, {"motion": "screen"}, {"method": "matcap"}], ids=str)
def test_a_material_and_another_method_hide_each_other(renderer, ring, oil, other, antialias):
    frame_settings = rs.BlitSettings(antialias=antialias)
    models = [
        rs.Model(ring, oil, rs.BlitSettings(**other), transforms=placed(0.4, yaw=60)),
        rs.Model(ring, oil, rs.BlitSettings(method="material"), transforms=placed(-0.3, pitch=50)),
    ]
    alone = [renderer.render_models([model], FLAT, frame_settings).read() for model in models]
    frame = renderer.render_models(models, FLAT, frame_settings)
    together, ids = frame.read(), frame.read_guide("segment")
    for index in (1,) if other.get("motion") else (0, 1):  # Hidden seeds change screen motion.
        own = ndimage.binary_erosion(ids == index, iterations=3)
        assert 2000 < own.sum() < (alone[index][..., 3] > 0).sum()
        assert compare(together[own][None], alone[index][own][None])
