import json
import re
import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import realtime_style as rs
from realtime_style.files.meshes import words
from realtime_style.files.meshes.node_graph import node_matrices
from realtime_style.scene.scene import contents_of
from tests.files.meshes import writers
from tests.files.meshes.test_dae_3mf import bambu_parts, prusa_parts, skinned_dae
from tests.files.meshes.test_gltf import instanced
from tests.files.meshes.writers import PYRAMID, area, load, triangles, written
from tests.gltf_files import tentacle

QUICK = {"derandomize": True, "deadline": None, "database": None}
QUICK["suppress_health_check"] = [HealthCheck.function_scoped_fixture]
SEEDS = st.integers(0, 2**32 - 1)
WORDS = [b"", b"0", b"-1", b"7", b"0.5", b"1e308", b"nan", b"9" * 25, b"\n", b"/", b"\0", b"x y"]
VALUES = [None, -1, 0, 1, 2, 0.5, 2**40, 10**400, 1e308, "x", [], {}, [0], [[]], {"a": 0}, True]
LIBRARY = "newmtl m\nKd 1 0 0.5\nmap_Kd -s 2 2 -o 0.5 a.png\n"


def star(rng):
    """A flat polygon, mostly concave and on any plane, and its area."""
    count = rng.integers(4, 12)
    angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * 2 * np.pi / count
    x, y = rng.uniform(0.2, 1, count) * [np.cos(angles), np.sin(angles)]
    plane = np.linalg.qr(rng.normal(size=(3, 3)))[0][:2]
    shoelace = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    return np.column_stack([x, y]) @ plane + rng.normal(size=3), shoelace


@pytest.mark.parametrize("name", writers.WRITERS)
@settings(max_examples=5, **QUICK)
@given(SEEDS)
def test_triangles_come_back_as_they_were_written(tmp_path, name, seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(9, 3)) * 10.0 ** rng.integers(-8, 9)
    faces = [rng.choice(9, 3, replace=False) for _ in range(rng.integers(1, 9))]
    found = triangles(load(tmp_path / name, written(name, points, faces)))
    # A face may be wound the other way, to agree with its neighbours.
    assert np.allclose(np.sort(found, 1), np.sort(points[faces,], 1), 0, 1e-5 * np.ptp(points))


@pytest.mark.parametrize("name", writers.WITH_POLYGONS)
@settings(max_examples=5, **QUICK)
@given(SEEDS)
def test_polygons_keep_their_area(tmp_path, name, seed):
    rng = np.random.default_rng(seed)
    outlines, areas = zip(*(star(rng) for _ in range(4)), strict=True)
    points = np.concatenate(outlines)
    faces = np.split(np.arange(len(points)), np.cumsum([len(outline) for outline in outlines])[:-1])
    scene = load(tmp_path / name, written(name, points, faces))
    assert area(scene) == pytest.approx(sum(areas), rel=1e-4)
    a, b, c = triangles(scene).swapaxes(0, 1)
    facing = np.cross(
        points, np.concatenate([np.roll(outline, -1, 0) for outline in outlines])
    ).sum(axis=0)
    assert np.cross(b - a, c - a).sum(axis=0) == pytest.approx(facing, abs=1e-3)


@settings(max_examples=60, **QUICK)
@given(st.lists(st.text("0123456789+-.e", min_size=1, max_size=5), max_size=3))
def test_numbers_are_pythons_or_refused(given_words):
    text = " ".join(given_words)
    try:
        expected = [float(re.sub("[-+]e", "e", word)) for word in given_words]
    except ValueError:
        with pytest.raises(ValueError, match="where a number should be"):
            words.numbers(text.encode())
    else:
        assert words.numbers(text.encode()).tolist() == expected


def mutated(content, rng):
    """With words replaced, and bytes changed, dropped or repeated."""
    content = content.encode() if isinstance(content, str) else content
    for _ in range(rng.integers(1, 3)):
        start = rng.integers(len(content) + 1)
        end, spans = start + rng.integers(1, 9), [*re.finditer(rb"[-\w.]+", content)]
        new = [rng.bytes(end - start), b"", content[start:end] * 2][rng.integers(3)]
        if spans and rng.random() < 0.6:
            (start, end), new = (
                spans[rng.integers(len(spans))].span(),
                WORDS[rng.integers(len(WORDS))],
            )
        content = content[:start] + new + content[end:]
    return content


def mutated_json(content, rng):
    header, slots = json.loads(content), []
    holders = [header]
    for holder in holders:  # which grows
        keys = holder if isinstance(holder, dict) else range(len(holder))
        slots += [(holder, key) for key in keys]
        holders += [holder[key] for key in keys if isinstance(holder[key], dict | list)]
    holder, key = slots[rng.integers(len(slots))]
    holder[key] = VALUES[rng.integers(len(VALUES))]
    if rng.random() < 0.1:
        del holder[key]
    return json.dumps(header)


def mutated_package(model, others, rng):
    parts = {"3D/3dmodel.model": model, **others}
    name = list(parts)[rng.integers(len(parts))]
    return writers.package(model, parts | {name: mutated(parts[name], rng)})


def with_library(rng):
    text = "mtllib a.mtl\no a\nusemtl m\nvt 0 1\nvn 0 0 1\n" + writers.obj(*PYRAMID)
    return {"a.mtl": mutated(LIBRARY, rng), "a.obj": mutated(text + "f 1/1/1 2/1/1 -1/1/-1\n", rng)}


MUTANTS = {
    **{
        name: lambda rng, name=name: {name: mutated(written(name, *PYRAMID), rng)}
        for name in writers.WRITERS
    },
    "library": with_library,
    "skinned": lambda rng: {"a.dae": mutated(skinned_dae(), rng)},
    "textured": lambda rng: {"a.dae": mutated(writers.textured_dae("a.png"), rng)},
    "bambu": lambda rng: {"a.3mf": mutated_package(*bambu_parts(), rng)},
    "prusa": lambda rng: {"a.3mf": mutated_package(*prusa_parts(), rng)},
    "instanced": lambda rng: {"a.gltf": mutated_json(instanced().content(False), rng)},
    "rigged": lambda rng: {"a.gltf": mutated_json(tentacle(subdivisions=0).content(False), rng)},
}


def check_loads_or_is_refused(folder, files):
    """The last of `files` is the model."""
    for name, content in files.items():
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    try:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", rs.StyleWarning)
            scene = rs.load_scene(path)
    except rs.InputError as error:
        assert str(error).startswith(f"{path}: ") and "\n" not in str(error)
        return
    assert np.isfinite([*scene.center, scene.radius]).all()
    for mesh in contents_of(scene).meshes:  # as the driver will need them
        assert mesh.faces.max() < len(mesh.positions) == len(mesh.normals)
        assert np.isfinite(mesh.positions).all() and np.isfinite(mesh.normals).all()
        for values in (mesh.uvs, mesh.colours, mesh.material.uvs):
            assert values is None or len(values) == len(mesh.positions)


@pytest.mark.parametrize("kind", MUTANTS)
@settings(max_examples=15, **QUICK)
@given(SEEDS)
def test_a_damaged_file_loads_or_is_refused(tmp_path, kind, seed):
    check_loads_or_is_refused(tmp_path, MUTANTS[kind](np.random.default_rng(seed)))


def test_a_node_is_scaled_then_rotated_then_translated():
    translation, rotation, scale, point = (
        np.random.default_rng(seed).normal(size=(2, 5, width))
        for seed, width in enumerate((3, 4, 3, 3))
    )
    rotated = Rotation.from_quat(rotation.reshape(-1, 4)).apply((scale * point).reshape(-1, 3))
    matrices = node_matrices(translation, rotation, scale)
    moved = (matrices @ np.dstack([point, np.ones((2, 5))])[..., None])[..., 0]
    assert np.allclose(moved, np.dstack([rotated.reshape(2, 5, 3) + translation, np.ones((2, 5))]))
    assert np.array_equal(node_matrices(np.zeros(3), np.zeros(4), np.ones(3)), np.eye(4))
