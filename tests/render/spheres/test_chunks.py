import numpy as np
import pytest

import realtime_style as rs
from tests import shapes
from tests.reference import styleblit
from tests.reference.seeds import seed_points


def assert_follows_algorithm_1(frame, settings, time=0.0):
    look = rs.BlitSettings(**settings)
    segments = frame.read_guide("segment")
    expected, tied = styleblit.parallel_style_blit(
        frame.read_guide("normal"),
        segments,
        look.exemplar_size,
        look.threshold,
        look.levels,
        seed_points(look, len(segments), time),
    )
    differs = (frame.read_source_coords() != expected).any(axis=-1)
    assert not differs[~tied].any()
    assert differs[segments >= 0].mean() < 0.001  # ties included


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"threshold": 0},
        {"threshold": 8, "seed": 5},
        {"threshold": 120, "levels": 8},
        {"levels": 3, "exemplar_size": 31},
        {"levels": 0},
        {"exemplar_size": 1500},
        {"motion": "boil"},
    ],
    ids=str,
)
def test_field_matches_the_reference(draw, teapot, settings):
    settings = {"exemplar_size": 96, "motion": "screen", **settings}
    frame = draw(teapot, size=(301, 203), camera={"pitch": 20, "zoom": 2}, time=1.5, **settings)
    assert_follows_algorithm_1(frame, settings, time=1.5)


def test_field_matches_the_reference_across_seed_tiles(draw, octopus):
    settings = {"exemplar_size": 540, "motion": "screen"}
    assert_follows_algorithm_1(
        draw(octopus, size=(1100, 600), camera={"zoom": 2}, **settings), settings
    )


def test_field_matches_the_reference_with_more_objects_than_tags(draw):
    settings = {"exemplar_size": 300, "threshold": 200, "motion": "screen"}
    assert_follows_algorithm_1(draw(shapes.tiles(17), **settings), settings)


def test_field_matches_the_reference_on_real_inputs(draw, data):
    scene, style = rs.load_scene(data / "meshes/golem.obj"), rs.load_style(data / "spheres/oil.png")
    settings = {"exemplar_size": 270, "motion": "screen"}
    assert_follows_algorithm_1(
        draw(scene, style, size=(640, 480), camera={"yaw": 90}, **settings), settings
    )


@pytest.mark.parametrize("blend_radius", [0, 1, 3])
@pytest.mark.parametrize("diameter", [96, 201])
def test_a_sphere_at_the_exemplars_size_gives_the_exemplar_back(draw, ball, diameter, blend_radius):
    size = (diameter, diameter)
    frame = draw(
        ball,
        shapes.noise_style(diameter),
        size=size,
        camera={"orthographic": True},
        blend_radius=blend_radius,
        motion="screen",
    )
    mask, inside = frame.read_guide("mask"), shapes.radii(size) < diameter / 2 - 2
    assert (frame.read_source_coords() == styleblit.pixel_grid(size))[mask].all()
    assert (frame.read()[..., :3] == shapes.noise(diameter))[inside].all()


@pytest.mark.parametrize("motion", ["stable", "screen"])
def test_sources_are_on_the_sphere_and_within_the_threshold(draw, octopus, motion):
    frame = draw(octopus, size=(640, 480), exemplar_size=300, motion=motion)
    mask, sources = frame.read_guide("mask"), frame.read_source_coords()
    found, on_sphere = styleblit.source_guide(sources, 300)
    assert on_sphere[mask].all()
    assert (sources[~mask] == -1).all()
    # At the very rim, one pixel of the exemplar spans more than the threshold in z.
    normals = frame.read_guide("normal")
    assert styleblit.guide_error(found, normals)[normals[..., 2] > 0.2].max() < 24.01


@pytest.mark.parametrize("motion", ["stable", "screen"])
def test_a_higher_threshold_makes_larger_chunks(draw, octopus, motion):
    def coherence(threshold):
        frame = draw(octopus, size=(640, 480), threshold=threshold, motion=motion)
        steps = np.diff(frame.read_source_coords(), axis=1)
        return (steps == (1, 0)).all(axis=-1)[frame.read_guide("mask")[:, 1:]].mean()

    assert coherence(6) + 0.1 < coherence(24) < coherence(96) - 0.1
