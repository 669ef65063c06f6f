import numpy as np
import pytest

import realtime_style as rs
from realtime_style.scene.scene import contents_of
from tests.files.meshes.writers import (
    POINTS,
    area,
    box,
    dae,
    dae_source,
    group_object,
    load,
    mesh_object,
    model_part,
    package,
    png,
    refusal,
    textured_dae,
)

FACE = [(0, 1, 2)]
SHAPE = '<instance_geometry url="#shape"/>'
SQUARES = [(x * n, y * n, 0) for n in (2, 1) for x, y in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]


def test_a_dae_that_states_another_up_axis_says_so(tmp_path):
    asset = '<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>'
    content = dae([(0, 0, 0), (6, 0, 0), (0, 0, 8)], FACE, libraries=asset)
    assert box(load(tmp_path / "a.dae", content, up="z")) == [0, 0, 0, 6, 8, 0]
    with pytest.warns(rs.StyleWarning, match="--up z stands it upright"):
        assert box(rs.load_scene(tmp_path / "a.dae")) == [0, 0, 0, 6, 0, 8]
    assert box(load(tmp_path / "a.dae", up="y")) == [0, 0, 0, 6, 0, 8]


def test_dae_nodes_are_instanced_and_transformed_in_order(tmp_path):
    library = f'<library_nodes><node id="n"><scale>2 1 1</scale>{SHAPE}</node></library_nodes>'
    nodes = (
        '<node><translate>20 0 0</translate><rotate>0 0 1 90</rotate><instance_node url="#n"/>'
        "</node><node><matrix>1 0 0 0 0 1 0 0 0 0 1 5 0 0 0 1</matrix>"
        '<instance_node url="#n"/></node>'
    )
    scene = load(tmp_path / "a.dae", dae(POINTS, FACE, nodes=nodes, libraries=library))
    assert (scene.segments, box(scene)) == (("shape", "shape_1"), [0, 0, 0, 20, 12, 5])


@pytest.mark.parametrize(
    ("primitive", "expected"),
    [
        (("tristrips", "<p>0 1 3 2</p><p>4 5 7 6</p>"), 20),
        (("trifans", "<p>0 1 2 3</p><p>4 5 6</p>"), 18),
        (("polygons", "<p>0 1 2 3</p><p>4 5 6</p>"), 18),
        (("polygons", "<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>"), 12),
        (
            ("triangles", '<input semantic="NORMAL" source="#lost" offset="1"/><p>0 7 1 7 2 7</p>'),
            8,
        ),
    ],
)
def test_dae_primitives(tmp_path, primitive, expected):
    assert area(load(tmp_path / "a.dae", dae(SQUARES, primitive=primitive))) == pytest.approx(
        expected
    )


def skinned_dae():
    controller = (
        '<library_controllers><controller id="c"><skin source="#shape">'
        "<bind_shape_matrix>2 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>"
        '<source id="j"><Name_array>hip knee</Name_array></source>'
        f"{dae_source('b', [np.eye(4)] * 2, 16)}{dae_source('w', [1, 0.5], 1)}"
        '<joints><input semantic="JOINT" source="#j"/>'
        '<input semantic="INV_BIND_MATRIX" source="#b"/></joints>'
        '<vertex_weights><input semantic="JOINT" source="#j" offset="0"/>'
        '<input semantic="WEIGHT" source="#w" offset="1"/>'
        "<vcount>1 1 2</vcount><v>0 0 0 0 0 1 1 1</v></vertex_weights>"
        "</skin></controller></library_controllers>"
    )
    nodes = (
        '<node id="r" sid="hip"><node sid="knee"><translate>0 0 4</translate></node></node>'
        '<node><instance_controller url="#c"><skeleton>#r</skeleton></instance_controller></node>'
    )
    return dae(POINTS, FACE, nodes=nodes, libraries=controller)


def test_a_skinned_dae_takes_the_pose_of_its_joints(tmp_path):
    assert box(load(tmp_path / "a.dae", skinned_dae())) == [0, 0, 0, 12, 8, 2]
    broken = skinned_dae().replace('"knee"', '"shin"')
    assert box(load(tmp_path / "a.dae", broken, warns="skin is broken")) == [0, 0, 0, 12, 8, 0]


def test_a_dae_texture_is_read_by_the_uv_set_that_is_bound(tmp_path):
    (tmp_path / "дерево 1.png").write_bytes(png())
    content = textured_dae("дерево%201.png").replace("utf-8", "koi8-r").encode("koi8-r")
    material = contents_of(load(tmp_path / "a.dae", content)).meshes[0].material
    assert (material.texture[0, 0, 0], material.uvs.max()) == (255, 1)


def test_a_dae_part_in_another_file_is_named(tmp_path):
    content = dae(POINTS, FACE, nodes=f'<node>{SHAPE}<instance_node url="b.dae#n"/></node>')
    assert load(tmp_path / "a.dae", content, warns="b.dae#n is not in the file").object_count == 1


def test_cycles_are_refused(tmp_path):
    nodes = f'<node id="a">{SHAPE}<node><instance_node url="#a"/></node></node>'
    assert "cycle: node 'a'" in refusal(tmp_path / "a.dae", dae(POINTS, FACE, nodes=nodes))
    objects = group_object(2, 'objectid="1"', 'objectid="3"') + group_object(3, 'objectid="2"')
    content = package(model_part(mesh_object(1) + objects, 'objectid="2"'))
    assert "cycle: object" in refusal(tmp_path / "a.3mf", content)


def moved(x, y=0):
    return f'transform="1 0 0 0 1 0 0 0 1 {x} {y} 0"'


def test_3mf_components_and_items_multiply(tmp_path):
    row = group_object(2, *(f'objectid="1" {moved(10 * n)}' for n in range(8)))
    turned = 'objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"'
    items = [f'objectid="2" {moved(0, n)}' for n in range(8)]
    model = model_part(mesh_object(1, attributes='name="peg"') + row, turned, *items)
    scene = load(tmp_path / "a.3mf", package(model))
    assert (scene.object_count, scene.segments[:2]) == (72, ("peg", "peg_1"))
    assert box(scene) == [-8, 0, 0, 76, 76, 5]


def bambu_parts(subtype="modifier_part"):
    parts = (f'p:path="/3D/Objects/{file}.model" objectid="{n}"' for file, n in ("a1", "a2", "b1"))
    settings = f'<config><object id="9"><part id="2" subtype="{subtype}"/></object></config>'
    return model_part(
        group_object(9, *parts), 'objectid="9"', attributes='requiredextensions="p"'
    ), {
        "3D/Objects/a.model": model_part(mesh_object(1) + mesh_object(2, np.multiply(POINTS, 9))),
        "3D/Objects/B.model": model_part(mesh_object(1, np.add(POINTS, 1))),
        "Metadata/model_settings.config": settings,
    }


def test_a_bambu_project_is_read_from_its_parts_without_its_modifiers(tmp_path):
    path = tmp_path / "a.3mf"
    assert box(load(path, package(*bambu_parts()))) == [0, 0, 0, 7, 9, 1]
    assert load(path, package(*bambu_parts("normal_part"))).object_count == 3
    assert load(path, package(*bambu_parts("negative_part")), warns="not cut out").object_count == 2
    assert "3d/objects/a.model is missing" in refusal(path, package(bambu_parts()[0]))


def prusa_parts():
    points = [*POINTS, *np.multiply(POINTS, 9), *np.add(POINTS, 1)]
    volumes = "".join(
        f'<volume firstid="{n}" lastid="{n}">'
        f'<metadata type="volume" key="volume_type" value="{kind}"/></volume>'
        for n, kind in enumerate(["ModelPart", "SupportBlocker", "ModelPart"])
    )
    model = model_part(mesh_object(1, points, np.arange(9).reshape(3, 3)), 'objectid="1"')
    settings = f'<config><object id="1">{volumes}</object></config>'
    return model, {"Metadata/Slic3r_PE_model.config": settings}


def test_a_prusa_project_is_read_without_its_support_blockers(tmp_path):
    assert box(load(tmp_path / "a.3mf", package(*prusa_parts()))) == [0, 0, 0, 7, 9, 1]


def test_a_3mf_says_what_it_lacks_or_needs(tmp_path):
    path, needs = tmp_path / "a.3mf", 'xmlns:b="urn:beamlattice" requiredextensions="b"'
    assert "object 4" in refusal(path, package(model_part(mesh_object(1), 'objectid="4"')))
    model = model_part(mesh_object(1), 'objectid="1"', attributes=needs)
    assert load(path, package(model), warns="beamlattice").triangle_count == 1


def test_a_3mf_is_drawn_without_an_object_that_it_lacks(tmp_path):
    model = model_part(mesh_object(1), 'objectid="1"', 'objectid="4"')
    assert load(tmp_path / "a.3mf", package(model), warns="object 4 is not").triangle_count == 1


def test_a_sliced_or_encrypted_3mf_is_called_so(tmp_path):
    path = tmp_path / "a.3mf"
    assert "printer's moves" in refusal(path, package(model_part(""), {"plate_1.gcode": "G28"}))
    needs = 'xmlns:s="urn:/securecontent/2019" requiredextensions="s"'
    model = model_part("", 'p:path="/3D/a.model" objectid="1"', attributes=needs)
    assert "is encrypted" in refusal(path, package(model, {"3D/a.model": "%3McF"}))


def test_a_3mf_with_an_endless_tag_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("realtime_style.files.meshes.safe_xml.MAX_TAG_BYTES", 1000)
    assert "one XML tag" in refusal(tmp_path / "a.3mf", package('<model a="' + "x" * 2000))


def test_a_dae_surface_without_its_texture_is_one_segment_with_the_plain_ones(tmp_path):
    content = textured_dae("lost.png").replace("</node>", f"</node><node>{SHAPE}</node>")
    scene = load(tmp_path / "a.dae", content, segments="material")
    assert scene.segments == ("default",)
    assert contents_of(scene).meshes[0].material.absence.name == "lost.png"


def test_an_empty_dae_primitive_takes_no_name(tmp_path):
    empty = '<triangles><input semantic="VERTEX" source="#v"/><p> </p></triangles>'
    content = dae(POINTS, FACE).replace("</vertices>", f"</vertices>{empty}")
    assert load(tmp_path / "a.dae", content).segments == ("shape",)


@pytest.mark.parametrize(
    ("values", "accessor"),
    [
        (POINTS, '<accessor stride="1"><param/><param/><param/></accessor>'),
        ([(9, *point) for point in POINTS], '<accessor stride="4" offset="1"/>'),
    ],
)
def test_dae_accessors(tmp_path, values, accessor):
    content = dae(values, FACE).replace('<accessor stride="3"/>', accessor)
    assert box(load(tmp_path / "a.dae", content)) == [0, 0, 0, 6, 8, 0]


def test_a_dae_skew_costs_a_warning(tmp_path):
    content = dae(POINTS, FACE, nodes=f"<node><skew>1 0 1 0 1 0 0</skew>{SHAPE}</node>")
    assert load(tmp_path / "a.dae", content, warns="<skew> is left out").triangle_count == 1


def test_dae_numbers_are_32_bit_unless_that_would_show(tmp_path):
    def reach(points):
        return contents_of(load(tmp_path / "a.dae", dae(points, FACE))).meshes[0].to_authored[0, 0]

    assert reach(np.multiply(POINTS, 0.1)) == float(np.float32(0.8)) / 2
    assert reach(np.multiply(POINTS, 0.1) + 5e6) == pytest.approx(0.4, abs=1e-7)
