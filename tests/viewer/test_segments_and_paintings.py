"""Segments, their styles and paintings in the viewer, without a window."""

import numpy as np
from PIL import Image

import realtime_style as rs
from realtime_style.gpu.objects import read_texture
from realtime_style.viewer import exports
from realtime_style.viewer.inputs import Orbit
from realtime_style.viewer.presenter import Inspection
from tests.viewer.desktop import until
from tests.viewer.models import finish, save_sphere

SIZE = (96, 64)


def select(editor, *names):
    editor.select(None)
    for name in names:
        editor.select(editor.scene.segments.index(name), adding=True)


def save_labels(path, *colours):
    Image.fromarray(np.array([colours], np.uint8)).save(path)
    return path


def test_quick_choices_add_up_and_are_saved(editor, tmp_path, draw):
    red = str(save_sphere(tmp_path / "red.png", (200, 0, 0)))
    select(editor, "lid", "spout")
    editor.open_style(red)
    select(editor, "body")
    editor.open_style("pixel")
    editor.loader.unassign(["spout"])
    assert finish(editor) == ""
    assert editor.loaded.assigned == {"lid": red, "body": "pixel"}

    editor.save_preset(tmp_path / "a.toml")
    look = rs.load_preset(tmp_path / "a.toml")
    assert look == rs.Preset(style="pixel", segment_styles={"lid": red, "body": "pixel"})
    expected = draw(editor.scene, look.load_style()).read()
    assert np.array_equal(draw(editor.scene, editor.style).read(), expected)


def test_an_export_has_the_segments_and_their_styles_but_no_selection(editor, tmp_path, draw):
    editor.open(save_labels(tmp_path / "labels.png", (255, 0, 0), (0, 0, 255)), as_labels=True)
    editor.loader.assign(["#0000ff"], str(save_sphere(tmp_path / "red.png", (200, 0, 0))))
    finish(editor)
    select(editor, "#0000ff")
    exports.start_export(editor, exports.Export(False, (160, 120), ""), tmp_path / "a.png", SIZE)
    finish(editor)
    pixels = np.array(Image.open(tmp_path / "a.png"))
    assert np.array_equal(pixels, draw(editor.scene, editor.style).read())
    assert not np.array_equal(pixels, draw(editor.scene, editor.loaded.base).read())


def test_one_of_a_patterns_segments_can_be_cleared(editor, tmp_path):
    rs.Preset(style="pixel", segment_styles={"cup*": "pixel"}).save(tmp_path / "a.toml")
    editor.open(tmp_path / "a.toml")
    editor.loader.unassign(["cup_left"])
    finish(editor)
    assert editor.loaded.assigned == {"cup_right": "pixel"}


def test_each_segmentation_keeps_its_styles(editor):
    editor.loader.assign(["lid"], "pixel")
    select(editor, "lid")
    editor.loader.choose_segments("part")
    finish(editor)
    assert (editor.scene.segments[0], editor.loaded.assigned) == ("body.1", {})
    assert not editor.selected
    editor.loader.choose_segments("object")
    finish(editor)
    assert editor.loaded.assigned == {"lid": "pixel"}


def test_a_label_map_and_a_segments_sphere_reload(editor, tmp_path):
    labels = save_labels(tmp_path / "labels.png", (255, 0, 0), (0, 0, 255))
    sphere = str(save_sphere(tmp_path / "a.png", (200, 0, 0)))
    editor.open(labels, as_labels=True)
    editor.loader.assign(["#ff0000", "#0000ff"], sphere)
    finish(editor)
    base, first = editor.loaded.base, editor.loaded.spheres[sphere]

    save_labels(labels, (255, 0, 0), (0, 255, 0))
    until(lambda: not finish(editor) and "#00ff00" in editor.scene.segments)
    assert editor.loaded.assigned == {"#ff0000": sphere}
    assert editor.loaded.spheres[sphere] is first
    save_sphere(sphere, (0, 200, 0))
    until(lambda: not finish(editor) and editor.loaded.spheres[sphere] is not first)
    assert editor.loaded.base is base


def test_a_look_that_is_dropped_with_a_mesh_is_for_that_mesh(editor, tmp_path):
    look = rs.Preset(style="pixel", segments="part", segment_styles={"shell.1": "pixel"})
    look.save(tmp_path / "a.toml")
    before = editor.inputs()
    editor.open(tmp_path / "a.toml")
    assert "teapot has no segment 'shell.1'" in finish(editor)
    assert editor.inputs() == before

    editor.open(tmp_path / "a.toml")
    editor.open_mesh("shell")
    assert finish(editor) == ""
    assert editor.loaded.assigned == {"shell.1": "pixel"}


def test_a_label_map_needs_uvs_and_stays_with_its_mesh(editor, tmp_path):
    labels = save_labels(tmp_path / "labels.png", (255, 0, 0), (0, 0, 255))
    editor.open(labels, as_labels=True)
    finish(editor)
    editor.open_mesh("octopus")
    assert finish(editor) == ""
    assert editor.scene.segments == ("octopus",)
    before = editor.inputs()
    editor.open(labels, as_labels=True)
    assert "octopus has no UVs" in finish(editor)
    assert editor.inputs() == before


def presented(editor, presenter):
    """The notices and the picture, once the window would have come to rest."""
    for _ in range(2):
        finish(editor)
        presenter.present(editor, SIZE, Inspection())
    return finish(editor), read_texture(presenter.painted.image)[..., :3]


def test_a_template_of_the_view_becomes_the_style_and_is_repainted(
    editor, presenter, tmp_path, monkeypatch
):
    monkeypatch.setattr(exports, "_TEMPLATE_SIDE", SIZE[1])
    editor.orbit = Orbit(yaw=40, zoom=1.5, offset=(0.2, 0.1, 0))
    editor.loader.assign(["lid"], "pixel")
    path = tmp_path / "view.png"
    exports.start_template(editor, "view", path, SIZE)
    assert "Paint over it" in presented(editor, presenter)[0]
    pixels = np.array(Image.open(path))
    assert presenter._frame.read_guide("mask")[pixels[..., 3] == 255].all()

    pixels[:, :48, :3], pixels[:, 48:, :3] = (200, 0, 0), (0, 0, 200)
    Image.fromarray(pixels).save(path)
    first = editor.style
    until(lambda: finish(editor) is not None and editor.style is not first)
    solid = pixels[..., 3] == 255
    error = np.abs(presented(editor, presenter)[1][solid] - pixels[solid, :3].astype(int))
    assert (error.max(axis=-1) < 60).mean() > 0.97

    editor.save_preset(tmp_path / "a.toml")
    assert rs.load_preset(tmp_path / "a.toml") == rs.Preset(style=str(path))
    editor.open_style("pixel")
    finish(editor)
    assert editor.loaded.assigned == {"lid": "pixel"}


def test_a_painting_that_does_not_fit_is_reverted(editor, presenter, tmp_path):
    path = save_sphere(tmp_path / "a.png", (200, 0, 0))
    (tmp_path / "a.template.toml").write_text("version = 1\nkind = 'unwrap'")
    editor.open(tmp_path / "a.template.toml")
    assert presented(editor, presenter)[0] == ""
    assert (editor.style_source, editor.can_select) == (str(path), False)

    editor.open_mesh("octopus")
    notices, before = presented(editor, presenter)
    assert "octopus has no UVs" in notices
    assert editor.style_source == "pixel"
    editor.notices.clear()
    for source, cause in ((str(path), "a.png is painted on the unwrap"), ("texture", "no colour")):
        editor.open_style(source)
        notices, picture = presented(editor, presenter)
        assert cause in notices
        assert editor.style_source == "pixel"
        assert np.array_equal(picture, before)


def test_an_image_stays_an_unwrap_once_it_has_been_one(editor, presenter, tmp_path):
    path = str(save_sphere(tmp_path / "a.png", (200, 0, 0)))
    editor.loader.choose_painting(path, "unwrap")
    presented(editor, presenter)
    for source in ("pixel", path):
        editor.open_style(source)
        finish(editor)
    assert editor.loaded.preset == rs.Preset(style=path, template="unwrap")
