import json
import os
import pickle
import select
import socket
import unicodedata

import pytest
import trimesh

import realtime_style as rs
from realtime_style.cli import main
from realtime_style.files.tracking import source_files
from realtime_style.scene.scene import contents_of
from realtime_style.viewer.editor import MeshFile
from tests.files.meshes import writers
from tests.files.meshes.writers import POINTS, load, png, refusal

FACE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n"


def textured_obj(folder, reference):
    (folder / "a.mtl").write_text(f"newmtl m\nmap_Kd {reference}\n", "utf-8")
    return folder / "a.obj", f"mtllib a.mtl\n{FACE}"


def textured_ply(folder, reference):
    vertex = f"property float s\nproperty float t\ncomment TextureFile {reference}\n"
    content = writers.text_ply([(*point, 0, 0) for point in POINTS], [(0, 1, 2)], vertex=vertex)
    return folder / "a.ply", content


def textured_gltf(folder, reference):
    file = writers.gltf(TEXCOORD_0=[(0, 0)] * 3)
    file.node(mesh=0)
    file.add("textures", source=file.add("images", uri=reference))
    file.add("materials", pbrMetallicRoughness={"baseColorTexture": {"index": 0}})
    file.header["meshes"][0]["primitives"][0]["material"] = 0
    return folder / "a.glb", file.content(True)


def textured_dae(folder, reference):
    return folder / "a.dae", writers.textured_dae(reference)


def with_buffer(folder, reference):
    """The model, and what its buffer must hold."""
    file = writers.gltf()
    file.node(mesh=0)
    header = json.loads(file.content(False))
    header["buffers"][0]["uri"] = reference
    (folder / "a.gltf").write_text(json.dumps(header))
    return folder / "a.gltf", file.data


TEXTURED = [textured_obj, textured_ply, textured_gltf, textured_dae]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "model").mkdir()
    return tmp_path / "model"


@pytest.fixture(params=["parent", "absolute", "url", "link", "linked folder"])
def way_out(request, folder):
    """A reference to a file beside the model's folder, and that file."""
    target = folder.parent / "model 2" / "secret"
    target.parent.mkdir()
    try:
        if request.param == "link":
            (folder / "secret").symlink_to(target)
        elif request.param == "linked folder":
            (folder / "Maps").symlink_to(target.parent, target_is_directory=True)
    except OSError:
        pytest.skip("links cannot be made here")
    ways = {"parent": "x/../../model 2/secret", "absolute": str(target), "link": "secret"}
    ways |= {"url": f"file:///{target.as_posix().lstrip('/')}", "linked folder": "maps/secret"}
    return ways[request.param], target


@pytest.mark.parametrize("write", TEXTURED)
def test_a_texture_outside_is_read_only_if_allowed(folder, way_out, write):
    reference, target = way_out
    target.write_bytes(png())
    path, content = write(folder, reference)
    scene = load(path, content)
    assert contents_of(scene).meshes[0].material.texture is None
    assert "--allow-outside" in contents_of(scene).meshes[0].material.absence.reason
    assert target not in [file.resolve() for file in contents_of(scene).files]
    scene = load(path, allow_outside=True)
    assert contents_of(scene).meshes[0].material.texture[0, 0, 0] == 255
    assert target in [file.resolve() for file in contents_of(scene).files]


def test_a_buffer_or_library_outside_is_read_only_if_allowed(folder, way_out):
    reference, target = way_out
    path, data = with_buffer(folder, reference)
    target.write_bytes(data)
    assert "outside the model's folder (--allow-outside" in refusal(path)
    assert load(path, allow_outside=True).triangle_count == 1
    target.write_text("newmtl m\nKd 1 0 0\n")
    for allowed, colour in ((False, (1, 1, 1)), (True, (1, 0, 0))):
        scene = load(folder / "a.obj", f"mtllib {reference}\n{FACE}", allow_outside=allowed)
        assert contents_of(scene).meshes[0].material.colour == colour


def test_the_flag_is_named_where_colours_are_used(draw, folder):
    for path, content in (
        textured_obj(folder, "../a.png"),
        (folder / "b.obj", f"mtllib ../b\n{FACE}"),
    ):
        scene = load(path, content)
        with pytest.warns(rs.StyleWarning, match="drawn without .*--allow-outside"):
            draw(scene, tint=1)
        with pytest.raises(rs.InputError, match="--allow-outside"):
            draw(scene, rs.load_style("texture"))


def test_commands_and_the_viewer_take_the_flag(folder, capsys):
    path, data = with_buffer(folder, "../a.bin")
    (folder.parent / "a.bin").write_bytes(data)
    output = ["-o", str(folder / "a.png"), "--size", "64x64"]
    for command in (["segments"], ["template", *output], ["render", *output], ["bench"]):
        assert main([*command, str(path)]) == 2
        assert "--allow-outside" in capsys.readouterr().err
    assert main(["segments", str(path), "--allow-outside"]) == 0
    assert main(["template", str(path), *output, "--allow-outside"]) == 0
    assert main(["render", str(path), *output, "--allow-outside"]) == 0
    assert MeshFile(str(path), allow_outside=True).load(0).triangle_count == 1


def test_nothing_is_fetched_even_if_outside_files_are_allowed(folder, monkeypatch):
    looked_at = []
    for name in ("stat", "lstat", "listdir", "scandir"):

        def spy(path, *args, original=getattr(os, name), **options):  # noqa: B008
            looked_at.append(str(path))
            return original(path, *args, **options)

        monkeypatch.setattr(os, name, spy)
    with socket.create_server(("127.0.0.1", 0)) as server:
        host = f"127.0.0.1:{server.getsockname()[1]}"
        for url in (f"http://{host}/a", f"//{host}/a", f"\\\\{host}\\a", f"file://{host}/a"):
            for write in TEXTURED:
                scene = load(*write(folder, url), allow_outside=True)
                assert "on a network" in contents_of(scene).meshes[0].material.absence.reason
            assert "on a network" in refusal(with_buffer(folder, url)[0], allow_outside=True)
        document = writers.dae(POINTS, [(0, 1, 2)]).partition("\n")[2]
        doctype = f'<!DOCTYPE COLLADA SYSTEM "http://{host}/a.dtd">'
        assert load(folder / "a.dae", doctype + document).triangle_count == 1
        doctype = f'<!DOCTYPE a [<!ENTITY e SYSTEM "http://{host}/e">]>'
        assert "entity 'e'" in refusal(folder / "a.dae", doctype + document)
        assert "entity 'e'" in refusal(folder / "a.3mf", writers.package(doctype + "<a>&e;</a>"))
        assert not select.select([server], [], [], 0)[0]
    assert looked_at and not [place for place in looked_at if host in place]


@pytest.mark.parametrize("write", TEXTURED)
@pytest.mark.parametrize("prefix", ["", "..\\", "C:\\Users\\me\\", "/home/me/", "../model/"])
def test_a_texture_is_found_in_any_case_and_unicode_form(folder, write, prefix):
    stored = folder / unicodedata.normalize("NFD", "Cartes à jouer/한 É.PNG")
    stored.parent.mkdir()
    stored.write_bytes(png())
    scene = pickle.loads(pickle.dumps(load(*write(folder, prefix + "cartes à jouer\\한 é.png"))))
    assert contents_of(scene).meshes[0].material.texture[0, 0, 0] == 255


def test_a_librarys_textures_lie_beside_it(folder):
    (folder / "looks").mkdir()
    (folder / "looks" / "a.png").write_bytes(png())
    textured_obj(folder / "looks", "a.png")
    scene = load(folder / "a.obj", f"mtllib looks/a.mtl\n{FACE}")
    assert contents_of(scene).meshes[0].material.texture is not None


def test_a_buffer_that_is_missing_short_or_a_pointer_is_refused(folder):
    path, data = with_buffer(folder, "my%20data.bin")
    assert "my data.bin cannot be read: it is missing" in refusal(path)
    for content, cause in ((data[:-1], "cut-short"), (b"version https://git-lfs", "git lfs pull")):
        (folder / "my data.bin").write_bytes(content)
        assert cause in refusal(path)


def test_a_buffer_that_moved_beside_the_model_must_have_its_length(folder):
    path, data = with_buffer(folder, "../exports/a.bin")
    (folder / "a.bin").write_bytes(data)
    assert load(path).triangle_count == 1
    (folder / "a.bin").write_bytes(data * 2)
    assert "--allow-outside" in refusal(path)


def test_a_scene_lists_its_files_whether_or_not_they_are_there(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    path, content = textured_obj(folder, "maps/lost.png")
    scene = load(path.relative_to(folder.parent), content).with_segments("part")
    assert contents_of(scene).files == (path, folder / "a.mtl", folder / "maps" / "lost.png")
    path, data = with_buffer(folder, "a.bin")
    (folder / "a.bin").write_bytes(data)
    assert source_files(load(path)) == (path, folder / "a.bin")
    assert source_files(rs.load_scene(trimesh.creation.box())) == ()


def test_a_name_may_start_with_a_space(folder):
    (folder / " skin.png").write_bytes(png())
    assert (
        contents_of(load(*textured_gltf(folder, " skin.png"))).meshes[0].material.texture
        is not None
    )
