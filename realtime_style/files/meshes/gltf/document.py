"""Looking up the objects in a glTF file's header, and reading its accessors as arrays."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.core.errors import cause_of
from realtime_style.files.meshes.limits import MAX_UNSTORED_NUMBERS, check_limit

GltfObject = dict[str, Any]  # the header, or any object in it

# The exceptions that JSON of the wrong shape causes in a reader.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError)
IDENTITY = np.eye(4, dtype=int).ravel().tolist()
NODE_DEFAULTS = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}

DRACO = "KHR_draco_mesh_compression"
MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")
FLOAT = 5126  # a component type

_PLURALS = {"mesh": "meshes", "buffer view": "bufferViews"}
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", FLOAT: "<f4"}
_COMPONENTS[5124] = "<i4"  # not in the standard, but written by some
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def fault_of(error: Exception) -> str:
    """Describe an exception of the MALFORMED types, for an error message."""
    if isinstance(error, TypeError | AttributeError):
        return f"a value is of the wrong kind ({cause_of(error)})"
    return f"{error} is missing" if isinstance(error, KeyError) else cause_of(error)


def entry(items: list[GltfObject], index: object, kind: str) -> GltfObject:
    """The item that a glTF index refers to."""
    if type(index) is not int or not 0 <= index < len(items):
        raise ValueError(f"there is no {kind} {index!r}")
    return items[index]


def name_of(part: GltfObject) -> str:
    return str(part.get("name") or "").strip()


def read_transforms(
    nodes: list[GltfObject], *, strict: bool = False
) -> tuple[Floats, dict[str, Floats]]:
    """Each node's matrix, and its translation, rotation and scale by those names.

    Unless `strict`, an empty list means the default and numbers need not be finite.
    """

    def column(name: str, default: list[int]) -> Floats:
        rows = [node.get(name, default) if strict else node.get(name) or default for node in nodes]
        wrong_length = any(len(row) != len(default) for row in rows)
        if wrong_length or (strict and not np.isfinite(rows).all()):
            kind = "finite numbers" if strict else "numbers"
            raise ValueError(f"a node's {name} is not {len(default)} {kind}")
        return np.array(rows, np.float64).reshape(len(nodes), len(default))

    properties = {name: column(name, default) for name, default in NODE_DEFAULTS.items()}
    return column("matrix", IDENTITY).reshape(-1, 4, 4).mT, properties


class MissingDataError(ValueError):
    """A buffer is absent or cut short, as opposed to wrongly described."""


class GltfDocument:
    """An open glTF file. Its `header` is the parsed JSON, and `notes` gathers warnings about it.

    Accessors may be strided, sparse or normalized. A buffer is read when it is first needed.
    """

    def __init__(self, header: GltfObject, read_buffer: Callable[[int], memoryview]) -> None:
        self.header = header
        self.notes: dict[str, None] = {}
        self._buffer = cache(read_buffer)
        self._decompressed: dict[int, Array] = {}  # by accessor
        self._shared: dict[object, Array] = {}  # the cache of `read_shared`

    def find(self, kind: str, index: object) -> GltfObject:
        """The object of a `kind`, such as "mesh", that `index` refers to."""
        return entry(self.header.get(_PLURALS.get(kind, f"{kind}s"), []), index, kind)

    def primitives(self) -> list[GltfObject]:
        meshes = self.header.get("meshes", [])
        return [primitive for mesh in meshes for primitive in mesh.get("primitives", [])]

    def count(self, index: int) -> int:
        """How many elements an accessor has."""
        count = self.find("accessor", index)["count"]
        if not isinstance(count, int) or count < 0:
            raise ValueError(f"accessor {index} has the count {count!r}")
        return count

    def is_stored(self, index: int) -> bool:
        """Whether an accessor has data. One without stands for zeros."""
        keys = self.find("accessor", index).keys()
        return index in self._decompressed or bool(keys & {"bufferView", "sparse"})

    def read(self, index: int, width: int | None = None, count: int | None = None) -> Array:
        """An accessor as (count, width), with normalized integers as fractions."""
        accessor = self.find("accessor", index)
        if accessor["type"] not in _WIDTHS or width not in (None, _WIDTHS[accessor["type"]]):
            raise ValueError(f"accessor {index} is of the wrong type, {accessor['type']}")
        shape = self.count(index), _WIDTHS[accessor["type"]]
        if count not in (None, shape[0]):
            raise ValueError(f"accessor {index} has {shape[0]} values where {count} are needed")
        values = self._decompressed.get(index)
        if values is None:
            values = self._stored(index, accessor, shape)
        elif values.shape != shape:
            raise ValueError("its compressed data does not fit its accessors")
        if accessor.get("normalized") and values.dtype.kind != "f":
            return np.maximum(values / np.iinfo(values.dtype).max, -1).astype(np.float32)
        return values

    def read_shared(self, index: int, width: int | None, count: int | None = None) -> Array:
        """As `read`, but cached, since many primitives may pick from one large array."""
        if (key := (index, width, count)) not in self._shared:
            self._shared[key] = self.read(*key)
        return self._shared[key]

    def floats(self, index: int, width: int, count: int | None = None) -> Floats:
        values = self.read(index, width, count).astype(np.float32, copy=False)
        if not np.isfinite(values).all():
            raise ValueError(f"accessor {index} holds numbers that are not finite")
        return values

    def view(self, index: int) -> memoryview:
        """The bytes of a buffer view."""
        view = self.find("buffer view", index)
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

    def decompress_draco(self, primitive: GltfObject) -> GltfObject:
        """The primitive as plain triangles, with new accessors that hold what was compressed."""
        packed = primitive.get("extensions", {}).get(DRACO)
        if packed is None:
            return primitive
        import DracoPy

        data = bytes(self.view(packed["bufferView"]))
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
                attributes[name] = self._add(self.find("accessor", attributes[name]), decoded[key])
        indices = self._add({"type": "SCALAR", "componentType": 5125}, faces)
        return primitive | {"attributes": attributes, "indices": indices, "mode": 4}

    def _add(self, accessor: GltfObject, values: Array) -> int:
        """Add a copy of `accessor` that holds `values`, and return its index."""
        accessors = self.header.setdefault("accessors", [])
        accessors.append(accessor | {"count": len(values)})
        self._decompressed[len(accessors) - 1] = values
        return len(accessors) - 1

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
        view = self.find("buffer view", place["bufferView"])
        dtype, start = np.dtype(_COMPONENTS[component]), place.get("byteOffset", 0)
        row = shape[1] * dtype.itemsize
        stride = view.get("byteStride") or row
        if stride < row:
            raise ValueError(f"the elements of accessor {index} overlap")
        if start < 0 or start + (shape[0] - 1) * stride + row > len(data):
            raise ValueError(f"accessor {index} runs past the end of its data")
        return np.ndarray(shape, dtype, data, start, (stride, dtype.itemsize)).copy()
