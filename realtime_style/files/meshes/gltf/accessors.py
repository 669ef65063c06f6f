"""Reading glTF accessors as arrays: strided, sparse, normalized and Draco-compressed ones too."""

from collections.abc import Callable
from functools import cache

import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.core.errors import cause_of
from realtime_style.files.meshes.gltf.header import GltfObject, entry
from realtime_style.files.meshes.limits import MAX_UNSTORED_NUMBERS, check_limit

DRACO = "KHR_draco_mesh_compression"
MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")

_FLOAT = 5126
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", _FLOAT: "<f4"}
_COMPONENTS[5124] = "<i4"  # not in the standard, but written by some
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class MissingDataError(ValueError):
    """A buffer is absent or cut short, as opposed to wrongly described."""


def fractions(values: Array) -> Floats:
    """`values` as floats, with integers normalized whether or not the file says that they are."""
    scale = np.iinfo(values.dtype).max if values.dtype.kind in "iu" else 1
    return np.asarray(values, np.float64) / scale


class Accessors:
    """Reads a file's accessors, and each buffer when it is first needed."""

    def __init__(self, header: GltfObject, read_buffer: Callable[[int], memoryview]) -> None:
        self._header = header
        self._buffer = cache(read_buffer)
        self._added: dict[int, Array] = {}

    def add(self, values: Array, like: int | None = None) -> int:
        """Add an accessor that holds decompressed `values`, with the type of accessor `like`."""
        kind = {"type": "SCALAR", "componentType": 5125} if like is None else self._stated(like)
        accessors = self._header.setdefault("accessors", [])
        accessors.append(kind | {"count": len(values)})
        self._added[len(accessors) - 1] = values
        return len(accessors) - 1

    def count(self, index: int) -> int:
        count = self._stated(index)["count"]
        if not isinstance(count, int) or count < 0:
            raise ValueError(f"accessor {index} has the count {count!r}")
        return count

    def is_stored(self, index: int) -> bool:
        return index in self._added or bool(self._stated(index).keys() & {"bufferView", "sparse"})

    def is_integer(self, index: int) -> bool:
        return bool(self._stated(index)["componentType"] != _FLOAT)

    def read(self, index: int, width: int | None = None, count: int | None = None) -> Array:
        """(count, width), with normalized integers as the fractions they stand for."""
        accessor = self._stated(index)
        if accessor["type"] not in _WIDTHS or width not in (None, _WIDTHS[accessor["type"]]):
            raise ValueError(f"accessor {index} is of the wrong type, {accessor['type']}")
        shape = self.count(index), _WIDTHS[accessor["type"]]
        if count not in (None, shape[0]):
            raise ValueError(f"accessor {index} has {shape[0]} values where {count} are needed")
        values = self._added.get(index)
        if values is None:
            values = self._stored(index, accessor, shape)
        elif values.shape != shape:
            raise ValueError("its compressed data does not fit its accessors")
        if accessor.get("normalized") and values.dtype.kind != "f":
            return np.maximum(values / np.iinfo(values.dtype).max, -1).astype(np.float32)
        return values

    def floats(self, index: int, width: int, count: int | None = None) -> Floats:
        values = self.read(index, width, count).astype(np.float32, copy=False)
        if not np.isfinite(values).all():
            raise ValueError(f"accessor {index} holds numbers that are not finite")
        return values

    def view(self, index: int) -> memoryview:
        view = entry(self._header.get("bufferViews", []), index, "buffer view")
        start, length = view.get("byteOffset", 0), view["byteLength"]
        try:
            data = self._buffer(view["buffer"])
        except ValueError as error:
            for name in filter(view.get("extensions", {}).__contains__, MESHOPT):
                raise MissingDataError(
                    f"it is compressed with {name}; unpack it: "
                    "npx gltfpack -i packed.glb -o plain.glb -noq -kn -km"
                ) from None
            raise MissingDataError(error) from None
        if min(start, length) < 0 or start + length > len(data):
            raise MissingDataError(f"buffer view {index} runs past the end of a cut-short buffer")
        return data[start : start + length]

    def _stated(self, index: int) -> GltfObject:
        accessor: GltfObject = entry(self._header.get("accessors", []), index, "accessor")
        return accessor

    def _stored(self, index: int, accessor: GltfObject, shape: tuple[int, int]) -> Array:
        component = accessor["componentType"]
        if component not in _COMPONENTS:
            raise ValueError(f"accessor {index} has an unknown component type, {component}")
        if "bufferView" in accessor:
            values = self._rows(index, accessor, component, shape)
        else:
            check_limit(shape[0] * shape[1], MAX_UNSTORED_NUMBERS, f"zeros in accessor {index}")
            values = np.zeros(shape, _COMPONENTS[component])
        if sparse := accessor.get("sparse"):
            places, changed = sparse["indices"], sparse["count"]
            rows = self._rows(index, places, places["componentType"], (changed, 1))[:, 0]
            if ((rows < 0) | (rows >= shape[0])).any():
                raise ValueError(f"sparse accessor {index} changes an element that it lacks")
            values[rows] = self._rows(index, sparse["values"], component, (changed, shape[1]))
        return values

    def _rows(self, index: int, place: GltfObject, component: int, shape: tuple[int, int]) -> Array:
        data = self.view(place["bufferView"])
        view = self._header["bufferViews"][place["bufferView"]]
        dtype, start = np.dtype(_COMPONENTS[component]), place.get("byteOffset", 0)
        row = shape[1] * dtype.itemsize
        stride = view.get("byteStride") or row
        if stride < row:
            raise ValueError(f"the elements of accessor {index} overlap")
        if start < 0 or start + (shape[0] - 1) * stride + row > len(data):
            raise ValueError(f"accessor {index} runs past the end of its data")
        return np.ndarray(shape, dtype, data, start, (stride, dtype.itemsize)).copy()


def decompress_draco(primitive: GltfObject, accessors: Accessors) -> GltfObject:
    """The primitive as plain triangles, with accessors that hold what was compressed."""
    packed = primitive.get("extensions", {}).get(DRACO)
    if packed is None:
        return primitive
    import DracoPy

    data = bytes(accessors.view(packed["bufferView"]))
    try:
        mesh = DracoPy.decode(data)
        decoded = {attribute["unique_id"]: attribute["data"] for attribute in mesh.attributes}
        faces = np.asarray(mesh.faces, np.uint32).reshape(-1, 1)
    except Exception as error:  # DracoPy's own have no narrower base
        raise ValueError(f"its Draco data is damaged: {cause_of(error)}") from None
    attributes = dict(primitive["attributes"])
    for name, key in packed["attributes"].items():
        if name in attributes:
            if decoded.get(key) is None:
                raise ValueError(f"its Draco data lacks {name}")
            attributes[name] = accessors.add(decoded[key], like=attributes[name])
    return primitive | {"attributes": attributes, "indices": accessors.add(faces), "mode": 4}
