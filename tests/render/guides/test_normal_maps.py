import base64
import io
import json

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs

TILT = np.array([0.48, 0.36, 0.8])  # towards the texture's right and its top


def uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def write_square(path, picture, *, tangent=None, texture=None, node=None):
    """A glTF square facing +Z. Its first UV set shows `picture` upright; its second, mirrored."""
    corners = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    arrays = {
        "POSITION": corners,
        "NORMAL": [(0, 0, 1)] * 6,
        "TEXCOORD_0": corners[:, :2] * (0.5, -0.5) + 0.5,
        "TEXCOORD_1": corners[:, :2] * (-0.5, -0.5) + 0.5,
        **({"TANGENT": [tangent] * 6} if tangent else {}),
    }
    blobs = [np.array(values, "<f4").tobytes() for values in arrays.values()]
    png = io.BytesIO()
    Image.fromarray(np.rint(picture * 127.5 + 127.5).astype(np.uint8)).save(png, "PNG")
    primitive = {"attributes": {name: k for k, name in enumerate(arrays)}, "material": 0}
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, **(node or {})}],
        "meshes": [{"primitives": [primitive]}],
        "materials": [{"normalTexture": {"index": 0, **(texture or {})}}],
        "textures": [{"source": 0}],
        "images": [{"uri": uri(png.getvalue()), "mimeType": "image/png"}],
        "buffers": [{"uri": uri(blob), "byteLength": len(blob)} for blob in blobs],
        "bufferViews": [{"buffer": k, "byteLength": len(blob)} for k, blob in enumerate(blobs)],
        "accessors": [
            {"bufferView": k, "componentType": 5126, "count": 6, "type": f"VEC{len(blob) // 24}"}
            for k, blob in enumerate(blobs)
        ],
    }
    path.write_text(json.dumps(document))
    return rs.load_scene(path)


def transformed(**transform):
    return {"texture": {"extensions": {"KHR_texture_transform": transform}}}


@pytest.mark.parametrize(
    ("options", "factors"),
    [
        ({}, (1, 1, 1)),
        ({"tangent": (1, 0, 0, 1)}, (1, 1, 1)),
        ({"tangent": (1, 0, 0, -1)}, (1, -1, 1)),
        ({"texture": {"scale": 0.5}}, (0.5, 0.5, 1)),
        ({"texture": {"texCoord": 1}}, (-1, 1, 1)),
        ({"node": {"scale": [-1, 1, 1]}}, (-1, 1, 1)),
        ({"node": {"rotation": [0, 0, 1, 0]}}, (-1, -1, 1)),
    ],
    ids=str,
)
def test_the_map_tilts_the_normal(draw, tmp_path, options, factors):
    scene = write_square(tmp_path / "a.gltf", np.tile(TILT, (8, 8, 1)), **options)
    normal = draw(scene, camera={"orthographic": True}).read_guide("normal")[60, 80]
    assert normal == pytest.approx(TILT * factors / np.linalg.norm(TILT * factors), abs=0.01)


@pytest.mark.parametrize(
    ("options", "quarters"),
    [
        ({}, [[1, 0], [0, 0]]),
        (transformed(offset=[0.5, 0]), [[0, 1], [0, 0]]),
        (transformed(scale=[1, -1]), [[0, 0], [1, 0]]),
        # The extension turns UVs anticlockwise, and so the picture clockwise.
        (transformed(rotation=np.pi / 2), [[0, 1], [0, 0]]),
    ],
    ids=str,
)
def test_the_map_lies_where_gltf_puts_it(draw, tmp_path, options, quarters):
    picture = np.tile([0.0, 0, 1], (16, 16, 1))
    picture[:8, :8] = TILT
    scene = write_square(tmp_path / "a.gltf", picture, **options)
    heights = draw(scene, camera={"orthographic": True}).read_guide("normal")[..., 2]
    assert (heights[[[40], [80]], [60, 100]] < 0.9).tolist() == quarters


def test_a_real_normal_map_roughens_its_sphere(draw, data):
    scene = rs.load_scene(data / "meshes/ClearcoatWicker.glb")
    normals = draw(scene, size=(640, 480)).read_guide("normal")[140:340, 220:420]
    assert np.abs(np.diff(normals[..., 1], axis=0)).mean() > 5 * 2 / 480
