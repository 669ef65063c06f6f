import json
import struct
import subprocess
import sys
from functools import partial
from unittest.mock import Mock

import pytest

from realtime_style.files.meshes import limits
from realtime_style.files.meshes.node_graph import Counts, check_graph
from tests.files.meshes import writers
from tests.files.meshes.writers import POINTS, group_object, load, mesh_object, model_part, package

FACE = [(0, 1, 2)]
CAPPED = """
import json, resource, sys
import realtime_style as rs
rs.load_scene(sys.argv[1])
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (128 << 20),) * 2)
for path in sys.argv[2:]:
    try:
        print(json.dumps(repr(rs.load_scene(path))))
    except rs.InputError as error:
        print(json.dumps(str(error)))
"""


def changed_gltf(change, faces=FACE):
    file = writers.gltf(POINTS, faces)
    file.node(mesh=0)
    change(file)
    return file.content(True)


def chain(file, length, copies=1):
    """Each node holds `copies` of the one before."""
    for _ in range(length):
        last = len(file.header["nodes"]) - 1
        file.node(children=[file.node(children=[last]) for _ in range(copies - 1)] + [last])


def unstored(file, count):
    sparse = file.accessor(POINTS, layout="sparse")
    file.header["accessors"][sparse]["count"] = count
    file.header["meshes"][0]["primitives"][0]["attributes"]["POSITION"] = sparse


def gpu_instances(file, count=10**7):
    scales = file.add("accessors", count=count, type="VEC3", componentType=5126)
    instancing = {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": scales}}}
    file.header["nodes"][0]["extensions"] = instancing


def morphs(file):
    unstored(file, 100_000)
    file.header["meshes"][0]["primitives"][0]["targets"] = [{"POSITION": 0}] * 6000


def claiming_size(content, size):
    place = content.rindex(b"PK\1\2") + 24
    return content[:place] + struct.pack("<I", size) + content[place + 4 :]


def excesses():
    """Small files that claim a great deal, and what each is refused for."""
    ply, off, stl = (
        writers.written(name, POINTS, FACE) for name in ("big.ply", "a.off", "binary.stl")
    )
    text = writers.written("text.ply", POINTS, FACE)
    doubling = "".join(group_object(n + 1, *[f'objectid="{n}"'] * 2) for n in range(1, 60))
    nodes = "".join(
        f'<node id="{n + 1}">' + f'<instance_node url="#{n}"/>' * 2 + "</node>" for n in range(60)
    )
    nodes += '<node id="0"><instance_geometry url="#shape"/></node>'
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 9}">' for n in range(12))
    rels = {"_rels/.rels": "<a/>"}
    return {
        "vertices.ply": (ply.replace(b"vertex 3", b"vertex 9999999999"), "limit is 750,000,000"),
        "faces.ply": (ply.replace(b"face 1", b"face 200000000"), "cut short"),
        "text.ply": (text.replace(b"vertex 3", b"vertex 700000000"), "cut short"),
        "list.ply": (ply.replace(b"list uchar", b"list uint64"), "cut short"),
        "faces.off": (off.replace(b"3 1 0", b"3 999999999 0"), "limit is 250,000,000"),
        "corners.off": (off.replace(b"3 0 1 2", b"999999999 0 1 2"), "cut short"),
        "count.stl": (stl[:80] + b"\xff" * 4 + stl[84:], "1 of 4,294,967,295"),
        "count.glb": (
            changed_gltf(lambda f: f.header["accessors"][0].update(count=7 * 10**8)),
            "past the end",
        ),
        "zeros.glb": (changed_gltf(lambda f: unstored(f, 10**8)), "limit is 50,000,000"),
        "memory.glb": (changed_gltf(lambda f: unstored(f, 15 * 10**6)), "not enough memory"),
        "morphs.glb": (changed_gltf(morphs), "morph targets, and the limit"),
        "instances.glb": (changed_gltf(gpu_instances), "limit is 1,000,000"),
        "doubling.glb": (changed_gltf(lambda f: chain(f, 60, 2)), "limit is 1,000,000"),
        "triangles.glb": (changed_gltf(lambda f: chain(f, 17, 2), FACE * 2000), "250,000,000"),
        "deep.glb": (changed_gltf(lambda f: chain(f, limits.MAX_DEPTH)), "limit is 10,000"),
        "deep.gltf": ("[" * 100_000, "nested too deeply"),
        "deep.dae": ("<COLLADA>" + "<node>" * 100_000, "limit is 10,000"),
        "doubling.dae": (writers.dae(POINTS, FACE, nodes=nodes), "limit is 1,000,000"),
        "entities.dae": (f'<!DOCTYPE a [<!ENTITY e0 "a">{entities}]><a>&e12;</a>', "entities"),
        "doubling.3mf": (
            package(model_part(mesh_object(1) + doubling, 'objectid="60"')),
            "limit is 1,000,000",
        ),
        "unpacked.3mf": (claiming_size(package("<a/>", rels), 2**32 - 2), "when unpacked"),
    }


def assert_refused_under_a_cap(folder, cases):
    """A case without content is a file that is there already."""
    cases = {"plain.obj": (writers.obj(POINTS, FACE), None), **cases}
    for name, (content, _) in cases.items():
        if content is not None:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", CAPPED, *(str(folder / name) for name in cases)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    for name in cases:
        (folder / name).unlink()
    assert done.returncode == 0, done.stderr
    for name, line in zip(list(cases)[1:], done.stdout.splitlines(), strict=True):
        assert name in json.loads(line) and cases[name][1] in json.loads(line)


@pytest.mark.skipif(sys.platform != "linux", reason="memory is capped by Linux's RLIMIT_AS")
def test_excess_is_refused_before_memory_is_taken(tmp_path):
    with (tmp_path / "huge.stl").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)  # which takes no room
    assert_refused_under_a_cap(tmp_path, {**excesses(), "huge.stl": (None, "bytes, and the limit")})


def test_deep_and_wide_scenes_within_the_limits_load(tmp_path):
    assert load(tmp_path / "a.glb", changed_gltf(lambda f: chain(f, 3000))).triangle_count == 1
    scene = load(tmp_path / "a.glb", changed_gltf(lambda f: chain(f, 11, 2)))
    assert (scene.object_count, scene.radius) == (2048, pytest.approx(5, rel=0.01))


def many_nodes(file, count):
    file.header["nodes"] = [{"mesh": 0}] * count


def many_meshes(file, count):
    file.header["meshes"] *= count
    file.header["nodes"] = [{"mesh": index} for index in range(count)]


@pytest.mark.skipif(sys.platform != "linux", reason="memory is capped by Linux's RLIMIT_AS")
def test_a_file_that_really_holds_too_much_is_refused_before_it_is_kept(tmp_path):
    count = limits.MAX_OBJECTS + 1
    objects = "".join(f'<object id="{number}"/>' for number in range(count))
    references = '<node id="a"/>' + '<instance_node url="#a"/>' * count
    instanced = changed_gltf(lambda f: gpu_instances(f, 900_000), FACE * 1000)
    cases = {
        "nodes.glb": (changed_gltf(lambda f: many_nodes(f, count)), "1,000,001 nodes"),
        "instances.glb": (instanced, "900,000,000 triangles"),
        "nodes.dae": (writers.dae(POINTS, FACE, nodes="<node/>" * count), "1,000,001 objects"),
        "references.dae": (writers.dae(POINTS, FACE, nodes=references), "1,000,001 objects"),
        "objects.3mf": (package(model_part(objects)), "1,000,001 objects"),
        "items.3mf": (package(model_part("", *['objectid="1"'] * count)), "1,000,001 objects"),
    }
    assert_refused_under_a_cap(tmp_path, cases)


def excesses_of_three():
    """Files with three of something, the limit on that, and the work that the limit prevents."""
    solid, obj = writers.text_stl(POINTS, FACE), writers.obj(POINTS, FACE)
    surface = '<triangles><input semantic="VERTEX" source="#v"/><p>0 1 2</p></triangles>'
    surfaces = writers.dae(POINTS, FACE).replace("</mesh>", surface * 2 + "</mesh>")
    placed = '<node><instance_geometry url="#shape"/></node>' * 3
    objects = "".join(map(mesh_object, range(3)))
    distinct = package(model_part(objects, *(f'objectid="{number}"' for number in range(3))))
    nodes, meshes = (changed_gltf(partial(change, count=3)) for change in (many_nodes, many_meshes))
    morphed = changed_gltf(
        lambda f: f.header["meshes"][0]["primitives"][0].update(targets=[{"POSITION": 0}])
    )
    matrices = "gltf.nodes._local_matrices"
    return {
        "meshes.glb": (meshes, "gltf.reading.MAX_MESHES", matrices),
        "vertices.glb": (nodes, "gltf.reading.MAX_VERTICES", matrices),
        "morphs.glb": (morphed, "gltf.reading.MAX_MORPHED_VERTICES", matrices),
        "triangles.glb": (nodes, "node_graph.MAX_TRIANGLES", matrices),
        "deep.glb": (changed_gltf(lambda f: chain(f, 2)), "node_graph.MAX_DEPTH", matrices),
        "meshes.dae": (surfaces, "dae.reading.MAX_MESHES", "dae.geometry._surface"),
        "placed.dae": (
            writers.dae(POINTS, FACE, nodes=placed),
            "node_graph.MAX_TRIANGLES",
            "dae.reading._transform",
        ),
        "meshes.3mf": (distinct, "threemf.MAX_MESHES", "threemf.flatten"),
        "meshes.stl": (solid * 3, "stl.MAX_MESHES", "words.numbers"),
        "triangles.stl": (solid * 3, "stl.MAX_TRIANGLES", "words.numbers"),
        "meshes.obj": (
            obj + "o a\nf 1 2 3\no b\nf 1 2 3\n",
            "obj.reading.MAX_MESHES",
            "words.numbers",
        ),
        "triangles.obj": (obj + "f 1 2 3 1\n", "obj.reading.MAX_TRIANGLES", "obj.reading.polygons"),
        "faces.off": (writers.off(POINTS, FACE * 3), "off.MAX_TRIANGLES", "words.rows"),
    }


@pytest.mark.parametrize("name", excesses_of_three())
def test_a_limit_is_checked_before_the_work_that_it_prevents(name, tmp_path, monkeypatch):
    content, limit, work = excesses_of_three()[name]
    monkeypatch.setattr(f"realtime_style.files.meshes.{limit}", 3)
    assert load(tmp_path / name, content).triangle_count
    monkeypatch.setattr(f"realtime_style.files.meshes.{limit}", 2)
    monkeypatch.setattr(f"realtime_style.files.meshes.{work}", lambda *_, **__: pytest.fail(work))
    assert writers.refusal(tmp_path / name).endswith("the limit is 2")


def test_counting_stops_at_the_first_node_past_a_limit():
    contents = Mock(return_value=Counts(triangles=limits.MAX_TRIANGLES // 10))
    with pytest.raises(ValueError, match="275,000,000 triangles or more"):
        check_graph(range(1000), lambda _: [], contents, str)
    assert contents.call_count == 11


def test_a_shared_node_counts_wherever_it_is_placed():
    below = {"a": "cb", "b": "ce", "c": "d", "d": "", "e": ""}
    totals = check_graph("a", below.get, lambda node: Counts(triangles=5 * (node == "d")), str)
    assert (totals["a"], totals["b"], totals["e"]) == ((7, 10, 4), (4, 5, 3), (1, 0, 1))
