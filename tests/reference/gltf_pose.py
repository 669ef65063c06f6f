"""A glTF file posed the plain way, one node and one channel at a time."""

import base64
import json
import struct
from functools import cache

import numpy as np
import trimesh
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation, Slerp

CODES = {5120: "b", 5121: "B", 5122: "h", 5123: "H", 5125: "I", 5126: "f"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class Reference:
    def __init__(self, path):
        data = path.read_bytes()
        end = 20 + int.from_bytes(data[12:16], "little")
        self.file = json.loads(data[20:end] if path.suffix == ".glb" else data)
        self.buffers = []
        for buffer in self.file["buffers"]:
            if "uri" not in buffer:
                self.buffers.append(data[end + 8 :])
            elif buffer["uri"].startswith("data:"):
                self.buffers.append(base64.b64decode(buffer["uri"].split(",")[1]))
            else:
                self.buffers.append((path.parent / buffer["uri"]).read_bytes())
        self.read = cache(self._read)

    def posed(self, clip, time):
        """(positions, normals or None, faces) in the world, for each primitive that is shown."""
        nodes = [dict(node) for node in self.file["nodes"]]
        if clip is not None:
            animation = self.file["animations"][clip]
            for channel in animation["channels"]:
                node, path = channel["target"]["node"], channel["target"]["path"]
                sampler = animation["samplers"][channel["sampler"]]
                nodes[node][path] = self._sample(sampler, path, time)
        world = {}

        def place(index, parent):
            world[index] = parent @ local_matrix(nodes[index])
            for child in nodes[index].get("children", []):
                place(child, world[index])

        for root in self.file["scenes"][0]["nodes"]:
            place(root, np.eye(4))
        return [
            self._primitive(primitive, nodes[index], world[index], world)
            for index in world
            if "mesh" in nodes[index]
            for primitive in self.file["meshes"][nodes[index]["mesh"]]["primitives"]
        ]

    def points(self, clip, time):
        return np.concatenate([positions for positions, _, _ in self.posed(clip, time)])

    def frozen(self, clip, time):
        """The pose as a trimesh scene that does not move."""
        parts = self.posed(clip, time)
        return trimesh.Scene(
            [trimesh.Trimesh(p, f, vertex_normals=n, process=False) for p, n, f in parts]
        )

    def _primitive(self, primitive, node, matrix, world):
        values = {name: self.read(index) for name, index in primitive["attributes"].items()}
        weights = node.get("weights", self.file["meshes"][node["mesh"]].get("weights", []))
        for weight, target in zip(weights, primitive.get("targets", []), strict=False):
            for name in {"POSITION", "NORMAL"} & set(target):
                values[name] = values[name] + weight * self.read(target[name])
        count = len(values["POSITION"])
        matrices = np.tile(matrix, (count, 1, 1))
        if "skin" in node:
            skin = self.file["skins"][node["skin"]]
            joints = np.array([world[joint] for joint in skin["joints"]])
            if "inverseBindMatrices" in skin:
                joints = joints @ self.read(skin["inverseBindMatrices"]).reshape(-1, 4, 4).mT
            matrices = sum(
                np.einsum("vk,vkij->vij", values[f"WEIGHTS_{n}"], joints[values[f"JOINTS_{n}"]])
                for n in range(3)
                if f"JOINTS_{n}" in values
            )
        linear, normals = matrices[:, :3, :3], None
        positions = np.einsum("vij,vj->vi", linear, values["POSITION"]) + matrices[:, :3, 3]
        if "NORMAL" in values:
            normals = np.einsum("vji,vj->vi", np.linalg.pinv(linear), values["NORMAL"])
            normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
        indices = self.read(primitive["indices"]) if "indices" in primitive else np.arange(count)
        return positions, normals, indices.reshape(-1, 3)

    def _sample(self, sampler, path, time):
        times, kind = self.read(sampler["input"])[:, 0], sampler.get("interpolation", "LINEAR")
        time = np.clip(time, times[0], times[-1])
        if kind == "CUBICSPLINE":
            keys = self.read(sampler["output"]).reshape(len(times), 3, -1)
            k = min(np.flatnonzero(times <= time)[-1], len(times) - 2)
            slopes = [keys[k, 2], keys[k + 1, 0]]
            return CubicHermiteSpline(times[k : k + 2], keys[k : k + 2, 1], slopes)(time)
        keys = self.read(sampler["output"]).reshape(len(times), -1)
        if kind == "STEP" or len(times) == 1:
            return keys[times <= time][-1]
        if path == "rotation":
            return Slerp(times, Rotation.from_quat(keys))(time).as_quat()
        return np.array([np.interp(time, times, column) for column in keys.T])

    def _read(self, index):
        accessor = self.file["accessors"][index]
        code, width = CODES[accessor["componentType"]], WIDTHS[accessor["type"]]
        values = np.zeros((accessor["count"], width), float if code == "f" else int)
        if "bufferView" in accessor:
            values[:] = self._unpack(accessor, f"<{width}{code}", accessor["count"])
        if sparse := accessor.get("sparse"):
            places, count = sparse["indices"], sparse["count"]
            rows = np.ravel(self._unpack(places, "<" + CODES[places["componentType"]], count))
            values[rows] = self._unpack(sparse["values"], f"<{width}{code}", count)
        if accessor.get("normalized"):
            return np.maximum(values / {"b": 127, "B": 255, "h": 32767, "H": 65535}[code], -1)
        return values

    def _unpack(self, place, layout, count):
        view = self.file["bufferViews"][place["bufferView"]]
        start = view.get("byteOffset", 0) + place.get("byteOffset", 0)
        stride, data = view.get("byteStride", struct.calcsize(layout)), self.buffers[view["buffer"]]
        return [struct.unpack_from(layout, data, start + k * stride) for k in range(count)]


def local_matrix(node):
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    matrix = np.eye(4)
    rotation = Rotation.from_quat(node.get("rotation", (0, 0, 0, 1))).as_matrix()
    matrix[:3, :3] = rotation @ np.diag(node.get("scale", (1, 1, 1)))
    matrix[:3, 3] = node.get("translation", (0, 0, 0))
    return matrix
