import numpy as np
import pytest
import trimesh
from scipy import ndimage

import realtime_style as rs
from realtime_style.bench import measure
from realtime_style.render.frame import state_of
from tests import shapes
from tests.reference import patches as reference
from tests.render.guide_images.generated import coherence, stripes

SIZE, DIAMETER = (128, 96), 96
WAVES = np.sin(np.mgrid[:DIAMETER, :DIAMETER].T @ [0.8, 0.5])[..., None].repeat(3, -1) * 100 + 128
LINES = rs.load_style(WAVES.astype(np.uint8), circle=(DIAMETER / 2,) * 3)


@pytest.fixture
def refined(draw):
    def refined(scene, style=LINES, **settings):
        look = {
            "method": "patchmatch",
            "motion": "screen",
            "exemplar_size": DIAMETER,
            **settings,
        }
        return draw(scene, style, size=SIZE, camera={"zoom": 1.5, "yaw": 30}, **look)

    return refined


def test_it_starts_from_styleblits_field(refined, teapot):
    start = refined(teapot, refine=0).read()
    assert np.array_equal(start, refined(teapot, method="blit").read())


def test_lines_join_at_the_seams_and_the_guide_still_holds(refined, ball):
    def judge(frame):
        coords, normals = frame.read_source_coords(), frame.read_guide("normal")
        inner = ndimage.binary_erosion(frame.read_guide("mask"), iterations=3)
        output = frame.read()[..., :3].astype(float)
        seams = reference.distances(output, WAVES, coords.clip(2, DIAMETER - 3), 2)[inner].mean()
        found = ((coords + 0.5) / DIAMETER * 2 - 1) * (1, -1)
        return seams, 127.5 * np.abs(found - normals[..., :2]).sum(axis=-1)[inner], coords

    (seams, _, before), (joined, error, after) = (judge(refined(ball, refine=n)) for n in (0, 4))
    assert joined < 0.5 * seams
    assert np.median(error) < 24
    assert np.percentile(error, 99) < 3 * 24
    assert np.array_equal(before < 0, after < 0)
    assert coherence(after) > 0.5 * coherence(before)


def test_the_energy_falls_and_stays_below_that_of_a_random_start(refined, teapot, monkeypatch):
    monkeypatch.setattr(measure, "ITERATIONS", 4)
    frame = refined(teapot, method="blit")
    with state_of(frame).workspace.working():
        steps = measure.compare_starts(frame)
    ours, random = ([step.energy for step in steps[name]] for name in ("StyleBlit", "random"))
    assert ours == sorted(ours, reverse=True)
    assert all(mine < theirs for mine, theirs in zip(ours, random, strict=True))
    assert state_of(refined(teapot)).energy() == ours[4]


def test_going_on_from_a_frame_gives_the_same_as_starting_anew(refined, teapot):
    expected = refined(teapot, refine=2, outline=1).read()
    first = refined(teapot, refine=1, outline=1)
    state_of(first).show("levels")
    assert np.array_equal(state_of(first).refined().read(), expected)


def test_each_segment_keeps_its_own_sphere(refined):
    boxes = rs.load_scene(
        shapes.instances(trimesh.creation.box(), [(0, 0, 0), (1, 0, 0), (2, 0, 0)])
    )
    spheres = [shapes.noise() // 4 + 80 * index for index in range(3)]
    styles = [rs.load_style(sphere, circle=(48, 48, 48)) for sphere in spheres]
    frame = refined(boxes, rs.mix_styles(styles[0], dict(enumerate(styles))), antialias=False)
    segments = frame.read_guide("segment")
    assert np.array_equal(frame.read()[..., 0][segments >= 0] // 80, segments[segments >= 0])
    assert frame.read_source_coords().max() < DIAMETER


def test_guide_pictures_are_refined_within_their_segments():
    source, target = stripes((40, 60), 20, 3), stripes((32, 48), 9, 3, slant=1)
    style = rs.load_guided_style(shapes.noise()[:40, :60] // 4 + 80 * source[..., None], [source])
    with rs.Renderer((48, 32)) as renderer:
        plain = renderer.synthesize(style, [target]).read()
        pixels = renderer.synthesize(style, [target], rs.BlitSettings(method="patchmatch")).read()
    assert (pixels[..., :3] // 80 == target[..., None]).all()
    assert not np.array_equal(pixels, plain)


def test_a_model_out_of_view_gives_an_empty_frame(ball):
    away = np.eye(4)
    away[0, 3] = 50
    with rs.Renderer((16, 16)) as renderer:
        look = rs.BlitSettings(method="patchmatch")
        frame = renderer.render(ball, rs.Camera.orbit(ball), LINES, look, transforms=away)
        assert not frame.read().any()
