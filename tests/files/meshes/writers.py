"""Small model files in every format, and measures of what they load as."""

import io
import struct
import warnings
import zipfile
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.scene.scene import contents_of
from tests.gltf_files import Gltf

POINTS = [(0, 0, 0), (6, 0, 0), (0, 8, 0)]
PYRAMID = (
    [(0, 0, 0), (2, 0, 0), (2, 0, 2), (0, 0, 2), (1, 3, 1)],
    [(0, 1, 2, 3), (1, 0, 4), (2, 1, 4), (3, 2, 4), (0, 3, 4)],
)
PRODUCTION = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06"


def load(path, content=None, **options):
    """Any warning is a failure, unless `warns` says what it must be."""
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    if message := options.pop("warns", None):
        with pytest.warns(rs.StyleWarning, match=message):
            return rs.load_scene(path, **options)
    with warnings.catch_warnings(action="error"):
        return rs.load_scene(path, **options)


def refusal(path, content=None, **options):
    """The cause, from an error of one line that starts with the file's name."""
    with pytest.raises(rs.InputError) as caught:
        load(path, content, **options)
    message = str(caught.value)
    assert message.startswith(f"{path}: ") and "\n" not in message
    return message.removeprefix(f"{path}: ")


def triangles(scene):
    """(triangles, 3, 3), in the world."""
    return np.concatenate(
        [
            mesh.positions[mesh.faces] @ world[:3, :3].T + world[:3, 3]
            for mesh in contents_of(scene).meshes
            for world in mesh.transforms
        ]
    )


def area(scene):
    a, b, c = triangles(scene).swapaxes(0, 1)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def box(scene):
    """The lowest and the highest corner, as six numbers."""
    points = triangles(scene).reshape(-1, 3)
    return pytest.approx([*points.min(axis=0), *points.max(axis=0)], abs=1e-5 * scene.radius)


def png(colour=(255, 0, 0), size=(2, 2)):
    data = io.BytesIO()
    Image.new("RGB", size, colour).save(data, "PNG")
    return data.getvalue()


def spaced(values):
    return " ".join(map(str, np.ravel(values)))


def fanned(faces):
    return [(face[0], face[k], face[k + 1]) for face in faces for k in range(1, len(face) - 1)]


def obj(points, faces):
    lines = [f"v {spaced(point)}" for point in points] + [
        f"f {spaced(np.add(face, 1))}" for face in faces
    ]
    return "\n".join(lines) + "\n"


def _counted(points, faces):
    return "".join(f"{spaced(row)}\n" for row in [*points, *((len(face), *face) for face in faces)])


def off(points, faces):
    return f"OFF\n{len(points)} {len(faces)} 0\n{_counted(points, faces)}"


def ply_header(encoding, points, faces, vertex="", face="", element="face"):
    return (
        f"ply\nformat {encoding} 1.0\nelement vertex {points}\n"
        f"property double x\nproperty double y\nproperty double z\n{vertex}"
        f"element {element} {faces}\nproperty list uchar int vertex_indices\n{face}end_header\n"
    )


def text_ply(points, faces, **options):
    return ply_header("ascii", len(points), len(faces), **options) + _counted(points, faces)


def binary_ply(points, faces, order="<", **options):
    encoding = f"binary_{'little' if order == '<' else 'big'}_endian"
    records = b"".join(struct.pack(f"{order}B{len(face)}i", len(face), *face) for face in faces)
    header = ply_header(encoding, len(points), len(faces), **options).encode()
    return header + np.array(points, f"{order}f8").tobytes() + records


def text_stl(points, faces, name=""):
    loops = (
        "".join(f"  vertex {spaced(points[k])}\n" for k in triangle) for triangle in fanned(faces)
    )
    facets = "".join(
        f"facet normal 0 0 0\n outer loop\n{loop} endloop\nendfacet\n" for loop in loops
    )
    return f"solid {name}\n{facets}endsolid {name}\n"


def binary_stl(points, faces, header=b""):
    corners = np.array(points, "<f4")[fanned(faces),]
    records = b"".join(bytes(12) + triangle.tobytes() + bytes(2) for triangle in corners)
    return header.ljust(80) + struct.pack("<I", len(corners)) + records


def dae_source(name, values, stride):
    return (
        f'<source id="{name}"><float_array>{spaced(values)}</float_array>'
        f'<technique_common><accessor stride="{stride}"/></technique_common></source>'
    )


def dae(points, faces=(), *, primitive=None, nodes=None, libraries="", sources=""):
    """The geometry is #shape. `primitive` is a tag and what follows its VERTEX input."""
    counts, corners = spaced([len(face) for face in faces]), " ".join(map(spaced, faces))
    tag, body = primitive or ("polylist", f"<vcount>{counts}</vcount><p>{corners}</p>")
    nodes = nodes or '<node><instance_geometry url="#shape"/></node>'
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema">{libraries}\n'
        f'<library_geometries><geometry id="shape"><mesh>{dae_source("xyz", points, 3)}{sources}\n'
        '<vertices id="v"><input semantic="POSITION" source="#xyz"/></vertices>\n'
        f'<{tag} material="m"><input semantic="VERTEX" source="#v" offset="0"/>{body}</{tag}>\n'
        "</mesh></geometry></library_geometries>\n"
        f'<library_visual_scenes><visual_scene id="s">{nodes}</visual_scene>\n'
        '</library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>\n'
    )


def textured_dae(reference):
    libraries = (
        f'<library_images><image id="i"><init_from>{reference}</init_from></image></library_images>'
        '<library_effects><effect id="e"><profile_COMMON>'
        '<newparam sid="a"><surface><init_from>i</init_from></surface></newparam>'
        '<newparam sid="b"><sampler2D><source>a</source></sampler2D></newparam>'
        '<technique><phong><diffuse><texture texture="b" texcoord="map"/></diffuse></phong>'
        "</technique></profile_COMMON></effect></library_effects>"
        '<library_materials><material id="e"><instance_effect url="#e"/></material>'
        "</library_materials>"
    )
    nodes = (
        '<node><instance_geometry url="#shape"><bind_material><technique_common>'
        '<instance_material symbol="m" target="#e">'
        '<bind_vertex_input semantic="map" input_set="1"/></instance_material>'
        "</technique_common></bind_material></instance_geometry></node>"
    )
    inputs = "".join(f'<input semantic="TEXCOORD" source="#uv{n}" set="{n}"/>' for n in (0, 1))
    sources = dae_source("uv0", [0] * 6, 2) + dae_source("uv1", [0, 0, 1, 0, 0, 1], 2)
    primitive = "triangles", f"{inputs}<p>0 1 2</p>"
    return dae(POINTS, primitive=primitive, nodes=nodes, libraries=libraries, sources=sources)


def mesh_object(number, points=POINTS, faces=((0, 1, 2),), attributes=""):
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*point) for point in points)
    corners = "".join(
        '<triangle v1="{}" v2="{}" v3="{}"/>'.format(*triangle) for triangle in fanned(faces)
    )
    mesh = f"<mesh><vertices>{vertices}</vertices><triangles>{corners}</triangles></mesh>"
    return f'<object id="{number}" {attributes}>{mesh}</object>'


def group_object(number, *components):
    listed = "".join(f"<component {component}/>" for component in components)
    return f'<object id="{number}"><components>{listed}</components></object>'


def model_part(objects, *items, attributes=""):
    build = "".join(f"<item {item}/>" for item in items)
    return (
        f'<model xmlns:p="{PRODUCTION}" {attributes}><resources>{objects}</resources>'
        f"<build>{build}</build></model>"
    )


def package(model, others=None):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in {"3D/3dmodel.model": model, **(others or {})}.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def threemf(points, faces):
    return package(model_part(mesh_object(1, points, faces), 'objectid="1"'))


def gltf(points=POINTS, faces=((0, 1, 2),), **attributes):
    """A file with mesh 0, and no node yet."""
    file, shape = Gltf(), SimpleNamespace(vertices=points, faces=np.array(fanned(faces)))
    file.mesh(shape, normals=False, **attributes)
    return file


def _gltf_bytes(points, faces, binary):
    file = gltf(points, faces)
    file.node(mesh=0)
    return file.content(binary)


WRITERS = {
    "a.obj": obj,
    "a.off": off,
    "text.ply": text_ply,
    "little.ply": binary_ply,
    "big.ply": lambda *shape: binary_ply(*shape, ">"),
    "a.dae": dae,
    "text.stl": text_stl,
    "binary.stl": binary_stl,
    "a.3mf": threemf,
    "a.gltf": lambda *shape: _gltf_bytes(*shape, False),
    "a.glb": lambda *shape: _gltf_bytes(*shape, True),
}
WITH_POLYGONS = list(WRITERS)[:6]
TEXTS = ["a.obj", "a.off", "text.ply", "a.dae", "text.stl", "a.gltf"]


def written(name, points, faces):
    content = WRITERS[name](points, faces)
    return content.encode() if isinstance(content, str) else content
