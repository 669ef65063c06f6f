import numpy as np
import pytest
import trimesh

import realtime_style as rs
from realtime_style.render.renderer import workspace_of
from tests import shapes
from tests.reference.styleblit import at, pixel_grid

COLOURS = np.random.default_rng(0).integers(256, size=(32, 3), dtype=np.uint8)
HARD = {"threshold": 200, "blend_radius": 4, "antialias": False}


def each_its_colour(count):
    styles = [shapes.flat_style(colour) for colour in COLOURS]
    return rs.mix_styles(styles[0], {index: styles[index % 32] for index in range(count)})


def checked_square():
    """One object, divided by a label map, and the label that each UV should get."""
    labels = np.arange(20).reshape(4, 5)
    return rs.load_scene(shapes.square(), segments=COLOURS[labels].repeat(24, 0).repeat(24, 1))


def parts():
    squares = [shapes.square().apply_translation((1.9 * x, 0, 0.01 * x)) for x in range(4)]
    return rs.load_scene(trimesh.util.concatenate(squares), segments="part")


SCENES = {"objects": lambda: shapes.tiles(17), "parts": parts, "labels": checked_square}


@pytest.mark.parametrize(
    "look", [{"motion": "screen"}, {}, {"detail_sigma": 2}, {"method": "matcap"}], ids=str
)
@pytest.mark.parametrize("kind", SCENES)
def test_no_vote_crosses_a_border_and_each_segment_has_its_style(draw, kind, look):
    scene = SCENES[kind]()
    frame = draw(scene, each_its_colour(len(scene.segments)), camera={"yaw": 20}, **HARD, **look)
    segments = frame.read_guide("segment")
    assert set(np.unique(segments)) == {-1, *range(len(scene.segments))}
    assert (frame.read()[..., :3] != COLOURS[segments % 32])[segments >= 0].sum() == 0


@pytest.mark.parametrize("kind", SCENES)
def test_no_chunk_crosses_a_border(draw, kind):
    """A flat scene has one lookup, so the sources tell which seed each pixel took."""
    camera = {"orthographic": True}
    frame = draw(SCENES[kind](), camera=camera, motion="screen", exemplar_size=400, **HARD)
    segments, sources = frame.read_guide("segment"), frame.read_source_coords()
    seeds = pixel_grid(segments.shape) - (sources - (200, 199))
    assert (seeds != pixel_grid(segments.shape)).any(axis=-1)[segments >= 0].mean() > 0.8
    assert (at(segments, seeds) != segments)[segments >= 0].sum() == 0


def test_labels_are_read_at_each_pixels_uv(draw):
    scene = checked_square()
    frame = draw(scene, camera={"yaw": 30})
    mask, (u, v) = frame.read_guide("mask"), frame.read_guide("uv").transpose(2, 0, 1)
    colours = COLOURS[((1 - v[mask]) * 4).astype(int) * 5 + (u[mask] * 5).astype(int)]
    names = np.array(scene.segments)[frame.read_guide("segment")[mask]]
    assert list(names) == ["#" + bytes(colour).hex() for colour in colours]


@pytest.mark.parametrize("look", [{"motion": "screen"}, {"exemplar_rotation": 70}], ids=str)
def test_a_mix_paints_each_segment_as_its_style_alone_would(draw, teapot, look):
    styles = [rs.load_style(name) for name in ("oil", "ink", "clay")]
    look = {"exemplar_size": 100, "antialias": False, **look}
    frame = draw(
        teapot, rs.mix_styles(styles[0], {1: styles[1], teapot.segments[2]: styles[2]}), **look
    )
    mixed, segments = frame.read().astype(int), frame.read_guide("segment")
    for index, style in enumerate(styles):
        alone = draw(teapot, style, **look).read()
        assert np.abs(mixed - alone)[segments == index].max() <= 2


def test_copies_repeat_the_styles_and_a_hosts_other_ids_take_the_default():
    scene, size = parts(), (120, 60)
    copies = [trimesh.transformations.translation_matrix((0, y, 0)) for y in (-1.2, 1.2)]
    look = rs.BlitSettings(antialias=False)
    with rs.Renderer(size) as renderer:
        frame = renderer.render(
            scene, rs.Camera.orbit(scene), each_its_colour(4), look, transforms=copies
        )
        ids, ctx = frame.read_guide("segment"), frame.texture.ctx
        assert ids.max() == 7
        assert np.array_equal(frame.read()[ids >= 0][:, :3], COLOURS[ids[ids >= 0] % 4])
        with workspace_of(renderer).working():
            normals = ctx.texture(size, 4, bytes([128, 128, 255, 255]) * ids.size)
            segments = ctx.texture(size, 1, ids.clip(0)[::-1].tobytes(), dtype="i4")
        frame = renderer.stylize(normals, each_its_colour(4), look, segments=segments)
        assert np.array_equal(frame.read()[..., :3], COLOURS[np.where(ids < 4, ids.clip(0), 0)])


def test_the_trucks_parts_take_sixteen_styles(draw, data):
    truck = rs.load_scene(data / "meshes/CesiumMilkTruck.glb", segments="part")
    frame = draw(
        truck,
        each_its_colour(len(truck.segments)),
        size=(600, 500),
        camera={"yaw": 40, "pitch": -10},
        **HARD,
    )
    segments = frame.read_guide("segment")
    assert len(np.unique(segments[segments >= 0] % 32)) >= 16
    assert (frame.read()[..., :3] != COLOURS[segments % 32])[segments >= 0].sum() == 0


def test_keys_may_be_patterns_and_a_wrong_one_lists_the_names(draw):
    scene, (black, white) = shapes.tiles(2), map(shapes.flat_style, (0, 255))
    frame = draw(scene, rs.mix_styles(black, {"NODE*": white, "node2": black}), antialias=False)
    assert np.array_equal(
        frame.read()[..., 0] == 255, np.isin(frame.read_guide("segment"), (0, 1, 3))
    )
    with pytest.raises(rs.SettingsError, match="no segment 'wheel'; it has node0, node1"):
        draw(scene, rs.mix_styles(black, {"wheel": white}))
    with pytest.raises(rs.SettingsError, match="only painted spheres"):
        rs.mix_styles(black, {0: rs.load_style("texture")})
