"""Write the models and the painting that `info --check` draws, to assets/check/inputs.

python -m tools.check_inputs
"""

import io

import numpy as np
import trimesh
from PIL import Image

import realtime_style as rs
from realtime_style.core.arrays import Floats
from realtime_style.selfcheck import INPUTS, SIZE
from tests.gltf_files import Gltf, turn

_STEPS = (33, 17)  # vertices along the ring, and round its tube


def _embedded(file: Gltf, values: Floats) -> dict[str, int]:
    encoded = io.BytesIO()
    Image.fromarray(np.rint(values * 255).astype(np.uint8)).save(encoded, "PNG")
    image = file.add("images", bufferView=file.view(encoded.getvalue()), mimeType="image/png")
    return {"index": file.add("textures", source=image)}


def _ring() -> Gltf:
    """It has a colour texture, a normal map, two joints and a morph target."""
    u, v = (grid.ravel() for grid in np.meshgrid(*(np.linspace(0, 1, n) for n in _STEPS)))
    along, around = 2 * np.pi * u, 2 * np.pi * v
    spine = np.c_[np.cos(along), np.sin(along), 0 * u]
    normals = spine * np.cos(around)[:, None] + np.c_[0 * u, 0 * u, np.sin(around)]
    index = np.arange(len(u)).reshape(_STEPS[::-1])
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    shape = trimesh.Trimesh(spine + 0.5 * normals, faces, vertex_normals=normals, process=False)

    file, upper = Gltf(), (spine[:, 1] + 1) / 2
    mesh = file.mesh(
        shape,
        TEXCOORD_0=np.c_[u, v],
        JOINTS_0=np.tile((0, 1, 0, 0), (len(u), 1)),
        WEIGHTS_0=np.c_[1 - upper, upper, 0 * u, 0 * u],
        targets=[{"POSITION": normals * 0.2 * np.cos(3 * along)[:, None]}],
    )
    x, y = np.meshgrid(*[np.linspace(0, 2 * np.pi, 128, endpoint=False)] * 2)
    colours = 0.55 + 0.4 * np.dstack([np.sin(3 * x), np.sin(9 * x + 2 * y), np.cos(2 * y)])
    slopes = np.dstack([0.6 * np.sin(10 * x), 0 * x, 1 + 0 * x])
    bumps = 0.5 + 0.5 * slopes / np.linalg.norm(slopes, axis=2, keepdims=True)
    file.header["meshes"][mesh]["primitives"][0]["material"] = file.add(
        "materials",
        pbrMetallicRoughness={"baseColorTexture": _embedded(file, colours)},
        normalTexture=_embedded(file, bumps),
    )
    joints = [file.node(), file.node()]
    node = file.node(mesh=mesh, skin=file.skin(joints))
    file.clip(
        (joints[1], "rotation", [0, 2], [turn("y", 0), turn("y", 80)]),
        (node, "weights", [0, 2], [0, 2]),
    )
    return file


def main() -> None:
    INPUTS.mkdir(parents=True, exist_ok=True)
    plain = Gltf()
    plain.node(mesh=plain.mesh(trimesh.creation.icosphere(1, 1.3)))
    plain.save(INPUTS / "plain.glb")
    ring = rs.load_scene(_ring().save(INPUTS / "ring.glb"), clip=None)
    rs.write_template(INPUTS / "view.png", ring, size=SIZE, overwrite=True)
    rs.render_still(ring, rs.load_style("watercolour"), INPUTS / "view.png", size=SIZE)


if __name__ == "__main__":
    main()
