"""Frames of several models, against each model rendered alone and composited by depth."""

import dataclasses
import gc

import numpy as np
import pytest
import scipy
from PIL import Image
from pyrr import matrix44
from trimesh.transformations import scale_and_translate

import realtime_style as rs
from realtime_style.render.frame import state_of
from realtime_style.render.guides import geometry
from realtime_style.render.passes.align import AlignPass
from realtime_style.styles.spheres import baking
from tests import gltf_files, shapes

SIZE = (200, 120)
LENS = matrix44.create_perspective_projection(30, SIZE[0] / SIZE[1], 1, 40).T
CAMERA = rs.Camera.from_matrices(scale_and_translate(1, (0, 0, -9)), LENS)
SHARP = rs.BlitSettings(antialias=False)
GUIDES = ("normal", "mask", "uv", "segment", "depth", "position")


def at(x, y=0, z=0, scale=1):
    return scale_and_translate(scale, (x, y, z))


def look(**settings):
    return rs.BlitSettings(**settings)


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


@pytest.fixture(scope="module")
def pebble():
    return rs.load_scene(shapes.sphere(2))


@pytest.fixture(scope="module")
def pair():
    return rs.load_scene(shapes.instances(shapes.sphere(2), [(0, 1, 0), (0, -1, 0)]))


@pytest.fixture(scope="module")
def tentacle(tmp_path_factory):
    return gltf_files.tentacle().load(tmp_path_factory.mktemp("tentacle"))


def everything(frame):
    found = {"colour": frame.read(), "source": frame.read_source_coords()}
    return found | {name: frame.read_guide(name) for name in GUIDES}


def assert_composite(renderer, models, camera=CAMERA, settings=SHARP, time=0.0, margin=1):
    """Away from where models meet, each pixel is what `render` gives the nearest model alone."""
    together = everything(renderer.render_models(models, camera, settings, time=time))
    singles, first_id = [], 0
    for model in models:
        own = model.look or settings
        own = dataclasses.replace(own, antialias=settings.antialias, outline=settings.outline)
        frame = renderer.render(
            model.scene,
            camera,
            model.style,
            own,
            time=time if model.time is None else model.time,
            transforms=model.transforms,
        )
        singles.append(everything(frame))
        singles[-1]["segment"] += first_id
        first_id += len(model.scene.segments) * len(
            [0] if model.transforms is None else model.transforms
        )
    depths = np.array([np.where(each["mask"], each["depth"], np.inf) for each in singles])
    covered = np.isfinite(depths).any(axis=0)
    assert (together["mask"] != covered).sum() <= 4
    assert (together["source"][~together["mask"]] == -1).all()
    for index, single in enumerate(singles):
        own = (depths.argmin(axis=0) == index) & covered
        own &= ~scipy.ndimage.binary_dilation(covered & ~own, np.ones((3, 3)), margin)
        assert own.sum() > 100, index
        for name, values in single.items():
            error = np.abs(together[name][own].astype(float) - values[own])
            limit = {"colour": 2}.get(
                name, 0.002 * max(1, np.abs(values).max() * (name != "segment"))
            )
            assert (error.reshape(own.sum(), -1).max(axis=1) <= limit).mean() > 0.97, (index, name)


@pytest.mark.parametrize("transforms", [None, at(0.3), [at(0), at(1, z=-1), at(90)]])
def test_one_model_gives_the_picture_of_render(renderer, teapot, oil, transforms):
    settings, camera = look(outline=1, seed=3, motion="boil"), rs.Camera.orbit(teapot, yaw=20)
    alone = renderer.render(teapot, camera, oil, settings, time=2, transforms=transforms).read()
    model = rs.Model(teapot, oil, settings, transforms=transforms)
    for frame_settings in (settings, look(outline=1)):
        frame = renderer.render_models([model], camera, frame_settings, time=2)
        assert np.array_equal(frame.read(), alone)


def test_each_model_has_its_own_style_look_and_time(renderer, pebble, pair, tentacle, oil):
    noise = shapes.noise_style()
    models = [
        rs.Model(pebble, noise, transforms=[at(-3, 1), at(3, -1, -1)]),
        rs.Model(pebble, oil, look(exemplar_size=90, spread=0.5), transforms=at(-2, 0.5, 0.6)),
        rs.Model(pair, noise, look(method="matcap"), transforms=[[at(-1), at(0, z=1)]]),
        rs.Model(pebble, noise, look(exemplar_size=70)),
        rs.Model(pebble, noise, look(motion="boil"), transforms=at(-3, -1.5, scale=0.7)),
        rs.Model(tentacle, noise, transforms=at(1.5, -2), time=0.7),
        rs.Model(pebble, oil, look(levels=0, tint=1), transforms=at(3, 1)),
    ]
    assert_composite(renderer, models, time=1.5)


def test_mixes_and_paintings_find_their_segments_after_other_models(
    renderer, pebble, pair, tmp_path
):
    def painted(name, scene, kind):
        rs.write_template(tmp_path / name, scene, kind=kind, size=(96, 96))
        Image.fromarray(shapes.noise(96)).save(tmp_path / name)
        return rs.load_style(tmp_path / name)

    sheet = shapes.uv_sheet()
    mix = rs.mix_styles(shapes.flat_style(200), {1: shapes.noise_style()})
    view = painted("view.png", pair, "view")
    models = [
        rs.Model(pebble, shapes.noise_style(), transforms=at(-3, 1)),
        rs.Model(pair, mix, transforms=at(-2)),
        rs.Model(pair, view, transforms=at(-0.7, z=0.5)),
        rs.Model(sheet, painted("unwrap.png", sheet, "unwrap"), transforms=at(-4, -2, 1, 1.5)),
        rs.Model(pair, mix, transforms=[at(0.7), at(3.5)]),
        rs.Model(pair, view, transforms=at(2, z=-2)),
    ]
    assert_composite(renderer, models)
    assert_composite(renderer, models, settings=look(antialias=False, outline=1), margin=4)


def test_an_orbit_frames_models_of_very_different_size_and_place(renderer, pebble, oil):
    speck = rs.load_scene(shapes.sphere(2).apply_scale(1e-4))
    hill = rs.load_scene(shapes.sphere(2).apply_scale(300).apply_translation((-400, 0, -1000)))
    models = [
        rs.Model(speck, oil, look(exemplar_size=60), transforms=at(1, z=1, scale=3e3)),
        rs.Model(pebble, shapes.noise_style()),
        rs.Model(hill, oil, look(exemplar_size=200)),
    ]
    assert_composite(renderer, models, rs.Camera.orbit(pebble))


def test_each_group_has_its_own_outlines_and_smooth_edges(renderer, pebble, oil):
    styles = (oil, shapes.noise_style(), shapes.flat_style(90))
    models = [rs.Model(pebble, each, transforms=at(2.5 * x - 2.5)) for x, each in enumerate(styles)]
    assert_composite(renderer, models, settings=look(outline=2))


@pytest.mark.parametrize("antialias", [False, True])
def test_materials_and_other_methods_share_a_frame(renderer, pebble, tentacle, oil, antialias):
    noise, material = shapes.noise_style(), look(method="material")
    models = [
        rs.Model(pebble, noise, transforms=[at(-3), at(3.3, z=-1)]),
        rs.Model(pebble, oil, material, transforms=at(-2, 0.5, 0.6)),
        rs.Model(pebble, oil, look(method="matcap"), transforms=at(-0.5, z=1)),
        rs.Model(pebble, noise, material, transforms=at(0.5, -0.5)),
        rs.Model(tentacle, noise, material, transforms=at(-1, -2), time=0.7),
    ]
    assert_composite(renderer, models, settings=look(antialias=antialias), margin=2)


def test_chunks_are_aligned_in_each_group_with_a_pattern_found_once(renderer, pebble, monkeypatch):
    found, find = [], AlignPass._find_pattern
    monkeypatch.setattr(AlignPass, "_find_pattern", lambda *given: found.append(1) or find(*given))
    stripes = np.indices((96, 96, 3)) % 8 // 4 * 200
    styles = [rs.load_style(stripes[axis].astype("u1"), circle=(48,) * 3) for axis in (0, 1)]
    models = [
        rs.Model(pebble, each, transforms=at(4 * x - 2, scale=1.5)) for x, each in enumerate(styles)
    ]
    settings = look(antialias=False, align=2, exemplar_size=96)
    for _ in range(2):
        renderer.render_models(models, CAMERA, settings)
    assert len(found) == 2
    assert_composite(renderer, models, settings=settings)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_group_is_painted_on_both_sides_of_a_wide_gap(pebble, axis):
    size, colours = (500, 500), np.array([(200, 0, 0), (0, 0, 200)])
    places = [at(*np.roll((along, along / 9), axis), scale=0.2) for along in (-0.75, 0.75, 0)]
    models = [
        rs.Model(pebble, shapes.flat_style(colours[0]), transforms=places[:2]),
        rs.Model(pebble, shapes.flat_style(colours[1]), transforms=places[2]),
    ]
    with rs.Renderer(size) as renderer:
        camera = rs.Camera.from_matrices(np.eye(4), np.diag([1, 1, -1, 1]))
        frame = renderer.render_models(models, camera, SHARP)
        assert len(state_of(frame).inputs.groups[0].shot.patches) == 2
        mask, segments = frame.read_guide("mask"), frame.read_guide("segment")
        assert mask.sum() == pytest.approx(3 * np.pi * 50**2, rel=0.04)
        assert np.array_equal(frame.read()[mask, :3], colours[segments[mask] // 2])


def test_more_groups_than_a_stencil_buffer_tells_apart(renderer):
    square, count = rs.load_scene(shapes.square()), 300
    colours = np.column_stack([np.arange(count) % 256, np.arange(count) // 256, np.full(count, 9)])
    models = [
        rs.Model(
            square,
            shapes.flat_style(colour),
            transforms=at(index % 20 * 0.36 - 3.6, index // 20 * 0.28 - 2, index % 7 / 50, 0.2),
        )
        for index, colour in enumerate(colours)
    ]
    frame = renderer.render_models(models, CAMERA, look(antialias=False, exemplar_size=8))
    segments, mask = frame.read_guide("segment"), frame.read_guide("mask")
    assert len(np.unique(segments[mask])) == count
    assert np.array_equal(frame.read()[mask, :3], colours[segments[mask]])


def test_no_variant_of_a_style_is_rebuilt_for_each_frame(renderer, pebble, monkeypatch):
    style, baked, bake = rs.load_style(shapes.noise(32), circle=(16,) * 3), [], baking.bake_spheres
    monkeypatch.setattr(baking, "bake_spheres", lambda *given: baked.append(1) or bake(*given))
    models = [
        rs.Model(pebble, style, look(exemplar_size=20 + i), transforms=at(i * 0.6 - 3.3, scale=0.3))
        for i in range(12)
    ]
    first, second = (renderer.render_models(models, CAMERA).read() for _ in range(2))
    assert len(baked) == 12
    assert np.array_equal(first, second)


@pytest.mark.parametrize("kind", ["skin", "morph", "nodes"])
def test_each_copy_plays_at_its_own_time(renderer, tentacle, tmp_path, kind):
    file, scene = gltf_files.Gltf(), tentacle
    if kind != "skin":  # Two nodes show one mesh, and each moves in its own way.
        ball = shapes.sphere(2)
        mesh = file.mesh(ball, targets=[{"POSITION": ball.vertices * (1, 0, 0)}])
        low, high = (file.node(mesh=mesh, translation=[0, y, 0]) for y in (-1, 1))
        path, ends = (
            ("weights", [(0,), (1,)]) if kind == "morph" else ("scale", [(1,) * 3, (2,) * 3])
        )
        file.clip((low, path, [0, 1], ends), (high, path, [0, 1], ends[::-1]))
        scene = file.load(tmp_path)
    style, times, size = shapes.noise_style(), [0.1, 0.4, 0.8, 7.6], 1.2 / scene.radius
    places = [at(x, scale=size) @ at(*np.negative(scene.center)) for x in (-2.5, 50, 0, 2.5)]
    apart = [
        rs.Model(scene, style, transforms=m, time=t) for m, t in zip(places, times, strict=True)
    ]
    assert_composite(renderer, [apart[0], *apart[2:]])
    expected = renderer.render_models(apart, CAMERA).read()
    frame = renderer.render_models([rs.Model(scene, style, transforms=places, time=times)], CAMERA)
    assert np.array_equal(frame.read(), expected)
    assert len(state_of(frame).inputs.guidance.target.draws) == 1
    in_step = renderer.render(scene, CAMERA, style, time=times[0], transforms=places).read()
    assert (in_step != expected).any(axis=2).sum() > 100


def test_models_out_of_view_are_not_uploaded_but_keep_their_ids(renderer, pair, oil, monkeypatch):
    shown = rs.Model(pair, oil, transforms=[at(99), at(4.6)])  # The second reaches into view.
    expected = everything(renderer.render_models([shown], CAMERA))
    places = [at(7), at(-7), at(0, 5), at(0, -5), at(0, z=10), at(0, z=-33)]
    hidden = [
        rs.Model(rs.load_scene(shapes.sphere(1)), shapes.flat_style(9), transforms=place)
        for place in places
    ]
    monkeypatch.delattr(geometry, "Geometry")
    monkeypatch.delattr(baking, "bake_spheres")
    found = everything(renderer.render_models([*hidden, shown], CAMERA))
    assert np.array_equal(found["colour"], expected["colour"])
    assert np.unique(found["segment"]).tolist() == [-1, 8, 9]


@pytest.mark.parametrize("count", [0, 2])
def test_a_frame_in_which_nothing_shows_is_its_background(renderer, pebble, oil, tmp_path, count):
    renderer.render(pebble, CAMERA, oil).read_source_coords()
    models = [rs.Model(pebble, oil, transforms=at(50)), rs.Model(pebble, oil, transforms=[])]
    frame = renderer.render_models(models[:count], CAMERA, look(background="#123456", outline=1))
    found = everything(frame)
    assert (found.pop("colour") == (0x12, 0x34, 0x56, 255)).all()
    assert (found.pop("source") == -1).all()
    assert (found.pop("segment") == -1).all()
    assert not any(values.any() for values in found.values())
    frame.save_guides(tmp_path / "guides")
    with state_of(frame).workspace.working():
        target = frame.texture.ctx.simple_framebuffer(SIZE)
        target.clear()
        frame.draw(target)
        assert set(target.read()) == {0x12, 0x34, 0x56}


def test_pixel_art_takes_one_pixel_size(renderer, pebble, oil):
    settings = look(pixel_art=True, pixel_scale=3)
    styles = (oil, shapes.noise_style())
    models = [rs.Model(pebble, each, transforms=at(3 * x - 1)) for x, each in enumerate(styles)]
    together = renderer.render_models(models, CAMERA, settings).read()
    alone = [renderer.render_models([model], CAMERA, settings).read() for model in models]
    assert np.array_equal(together, np.maximum(*alone))


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"outline": 2}, r"models\[1\]: its look has outline=2.* whole frame"),
        ({"pixel_art": True}, r"only one of models\[0\] and models\[1\] is pixel art"),
        ({"method": "patchmatch"}, r"models\[1\] has the method patchmatch"),
    ],
)
def test_what_cannot_share_a_frame_is_refused_even_out_of_view(
    renderer, pebble, oil, second, message
):
    frame = renderer.render(pebble, CAMERA, oil)
    models = [rs.Model(pebble, oil), rs.Model(pebble, oil, look(**second), transforms=at(99))]
    with pytest.raises(rs.SettingsError, match=message):
        renderer.render_models(models, CAMERA)
    assert frame.read().any()


def test_wrong_arguments_name_the_model(renderer, teapot, pebble, oil):
    for wrong, message in [
        ({"style": "oil"}, "style must come from load_style"),
        ({"look": {}}, "look must come from BlitSettings"),
        ({"transforms": np.eye(3)}, "transforms must have the shape"),
        ({"transforms": at(1).T}, "transforms must be for column vectors"),
        ({"transforms": at(np.nan)}, "transforms must be finite"),
        ({"transforms": [at(0)] * 3, "time": [0, 1]}, r"time must have the shape .*\(3,\)"),
        ({"time": "1"}, "time must be a finite number"),
        ({"time": [np.inf]}, "time must be finite"),
    ]:
        with pytest.raises(rs.SettingsError, match=f"the model of teapot: {message}"):
            rs.Model(**{"scene": teapot, "style": oil, **wrong})
    good = rs.Model(pebble, oil)
    for models, message in [
        (good, "models must be a list of Model"),
        ([good, pebble], r"models\[1\] must come from Model"),
        ([good, rs.Model(pebble, rs.mix_styles(oil, {"lid": oil}))], r"models\[1\]: .* 'lid'"),
    ]:
        with pytest.raises(rs.SettingsError, match=message):
            renderer.render_models(models, CAMERA)


def test_settings_may_be_of_a_subclass_that_cannot_be_hashed(renderer, pebble, oil):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Tagged(rs.BlitSettings):
        tags: list

    expected = renderer.render(pebble, CAMERA, oil, look(seed=3)).read()
    tagged = Tagged(seed=3, tags=[])
    assert np.array_equal(renderer.render(pebble, CAMERA, oil, tagged).read(), expected)
    frame = renderer.render_models([rs.Model(pebble, oil, tagged)], CAMERA)
    assert np.array_equal(frame.read(), expected)


def test_a_model_keeps_its_own_copy_of_a_matrix(pebble, oil):
    matrix = at(1)
    model = rs.Model(pebble, oil, transforms=matrix)
    matrix[0, 3] = 2
    assert model.transforms[0, 0, 3] == 1
    assert dataclasses.replace(model, time=3).transforms[0, 0, 3] == 1
    with pytest.raises(ValueError, match="read-only"):
        model.transforms[0, 0, 3] = 2


@pytest.mark.parametrize("method", ["blit", "material", "matcap"])
def test_a_frame_can_be_read_after_its_scene_and_style_are_dropped(renderer, method):
    settings = look(method=method, levels=0, antialias=False)
    models = [rs.Model(rs.load_scene(shapes.sphere(2)), shapes.flat_style(99))]
    expected = renderer.render_models(models, CAMERA, settings).read_guide("depth")
    frame = renderer.render_models(models, CAMERA, settings)
    del models
    gc.collect()
    grain = look(grain="film", grain_scale=1 + len(method) / 10)
    renderer.add_grain(frame.texture, grain)  # A new upload frees those of dropped objects.
    assert np.array_equal(frame.read_guide("mask"), expected > 0)
    assert np.array_equal(frame.read_guide("depth"), expected)


@pytest.mark.parametrize("method", ["material", "matcap"])
def test_reading_sources_beside_an_aligned_group_leaves_the_picture(renderer, pebble, oil, method):
    aligned = rs.Model(pebble, oil, transforms=at(-2))
    other = rs.Model(pebble, oil, look(method=method), transforms=at(2))
    frame = renderer.render_models([aligned, other], CAMERA, look(align=2))
    picture, sources = frame.read(), frame.read_source_coords()
    assert np.array_equal(frame.read(), picture)
    each = [
        renderer.render_models([model], CAMERA, look(align=2)).read_source_coords()
        for model in (aligned, other)
    ]
    assert np.array_equal(sources, np.maximum(*each))
