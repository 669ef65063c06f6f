import numpy as np
import pytest
import trimesh
from scipy import ndimage

import realtime_style as rs
from realtime_style.render.passes import blit
from realtime_style.styles.spheres.baking import vote_reach
from tests import shapes
from tests.reference import styleblit
from tests.shapes import DIAMETER

PLAIN = {"exemplar_size": DIAMETER, "antialias": False, "motion": "screen"}
CLOSE = {"pitch": 20, "zoom": 2}


def voted(frame, paint, radius, inset=2):
    """The reference's colours, and the pixels whose votes stay `inset` inside the rim."""
    segments, reach = frame.read_guide("segment"), vote_reach(24, DIAMETER)
    colours, farthest = styleblit.vote(frame.read_source_coords(), segments, paint, radius, reach)
    compared = (segments >= 0) & (farthest < DIAMETER / 2 - inset)
    assert compared.sum() > 0.25 * (segments >= 0).sum()
    return colours, compared


@pytest.mark.parametrize("radius", range(9))
def test_vote_matches_the_reference(draw, teapot, radius):
    frame = draw(teapot, camera=CLOSE, blend_radius=radius, **PLAIN)
    expected, compared = voted(frame, shapes.noise(), radius)
    assert np.abs(frame.read()[..., :3] - expected)[compared].max() <= 0.6


@pytest.mark.parametrize("radius", [1, 2, 5])
def test_the_stable_vote_matches_the_reference_to_within_its_glide(draw, teapot, radius):
    ramps = np.dstack([styleblit.pixel_grid((DIAMETER,) * 2) * 2, np.zeros((DIAMETER,) * 2)])
    style = rs.load_style(ramps.astype(np.uint8), circle=(DIAMETER / 2,) * 3)
    look = {**PLAIN, "motion": "stable"}
    frame = draw(teapot, style, camera=CLOSE, blend_radius=radius, **look)
    expected, compared = voted(frame, ramps, radius)
    errors = np.abs(frame.read()[..., :3] - expected)[compared].max(axis=-1)
    unblended = np.abs(voted(frame, ramps, 0)[0] - expected)[compared].max(axis=-1)
    # A pixel of the exemplar is two levels, and sources within radius + 1 count as the pixel's own.
    assert np.quantile(errors, 0.9) <= 1.5 + radius / 2 < np.quantile(unblended, 0.9)


def test_objects_that_share_a_tag_do_not_vote_on_each_other(draw):
    # Objects 0 and 255 share a tag and touch; the ones between hide behind the first.
    places = [(0, 0, 0), *[(0, 0, -0.1)] * 254, (2, 0, 0)]
    scene = rs.load_scene(shapes.instances(shapes.square(), places))
    frame = draw(scene, camera={"orthographic": True}, blend_radius=2, **PLAIN)
    assert set(np.unique(frame.read_guide("segment"))) == {-1, 0, 255}
    expected, compared = voted(frame, shapes.noise(), 2)
    assert np.abs(frame.read()[..., :3] - expected)[compared].max() <= 0.6


def test_layers_are_a_lit_sphere_base_plus_voted_detail(draw, teapot):
    frame = draw(teapot, camera=CLOSE, detail_sigma=2, **PLAIN)
    base = ndimage.gaussian_filter(shapes.noise().astype(float), (2, 2, 0))
    detail, compared = voted(frame, shapes.noise() - base, 1, inset=10)
    expected = (styleblit.lit_sphere(frame.read_guide("normal"), base) + detail).clip(0, 255)
    assert np.abs(frame.read()[..., :3] - expected)[compared].max() <= 2.5


def test_matcap_is_a_bilinear_lookup(draw, teapot):
    frame = draw(teapot, camera=CLOSE, method="matcap", **PLAIN)
    normals = frame.read_guide("normal")
    expected = styleblit.lit_sphere(normals, shapes.noise())
    assert np.abs(frame.read()[..., :3] - expected)[normals[..., 2] > 0.4].max() <= 3
    lookups = styleblit.look_up(normals, DIAMETER)
    assert (frame.read_source_coords() == lookups)[normals[..., 2] > 0.4].all()


def test_the_vote_keeps_a_crease_sharp(draw):
    halves = np.zeros((DIAMETER, DIAMETER, 3), np.uint8)
    halves[:, DIAMETER // 2 :] = 200
    cube = rs.load_scene(trimesh.creation.box())
    frame = draw(cube, rs.load_style(halves), camera={"yaw": 45}, blend_radius=8, **PLAIN)
    assert set(np.unique(frame.read()[frame.read_guide("mask"), 0])) == {0, 200}


@pytest.mark.parametrize("motion", ["stable", "screen"])
def test_sharing_voters_in_a_block_changes_nothing(monkeypatch, octopus, motion):
    """The odd size and the crops put the frame's edges through blocks."""

    def pictures():
        settings = rs.BlitSettings(motion=motion, antialias=False)
        with rs.Renderer((151, 117)) as renderer:
            return [
                renderer.render(
                    scene, rs.Camera.orbit(scene, zoom=2), shapes.noise_style(), settings
                ).read()
                for scene in (octopus, shapes.tiles(17))
            ]

    shared = pictures()
    monkeypatch.setattr(blit, "_FINE_DERIVATIVES", 1000)
    assert np.array_equal(shared, pictures())
