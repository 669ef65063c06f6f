"""glTF accessors as arrays: strided, sparse and normalized ones too."""

import base64
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from realtime_style.arrays import Array, Floats

if TYPE_CHECKING:
    import trimesh

Header = dict[str, Any]
Item = TypeVar("Item")

_FLOAT = 5126
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", _FLOAT: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def entry(items: Sequence[Item], index: object, kind: str) -> Item:
    """The item that a glTF index refers to."""
    if not isinstance(index, int) or not 0 <= index < len(items):
        raise ValueError(f"there is no {kind} {index!r}")
    return items[index]


def primitives_of(header: Header) -> list[Header]:
    return [it for mesh in header.get("meshes", []) for it in mesh["primitives"]]


def data_uri(data: bytes) -> str:
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


class Accessors:
    """Reads a file's accessors, and each buffer when it is first needed.

    `embedded` is a GLB's binary chunk.
    """

    def __init__(
        self, header: Header, embedded: memoryview, resolver: "trimesh.resolvers.FilePathResolver"
    ) -> None:
        self._header = header
        self._embedded = embedded
        self._resolver = resolver
        self._buffers: dict[int, memoryview] = {}

    def read(self, index: int, width: int | None = None) -> Array:
        """(count, width), with normalized integers as the fractions they stand for."""
        accessor = entry(self._header.get("accessors", []), index, "accessor")
        count, component = accessor["count"], accessor["componentType"]
        if accessor["type"] not in _WIDTHS or width not in (None, _WIDTHS[accessor["type"]]):
            raise ValueError(f"accessor {index} is of the wrong type, {accessor['type']}")
        if component not in _COMPONENTS:
            raise ValueError(f"accessor {index} has an unknown component type, {component}")
        width = _WIDTHS[accessor["type"]]
        if "bufferView" in accessor:
            values = self._rows(index, accessor, component, (count, width))
        else:
            values = np.zeros((count, width), _COMPONENTS[component])
        if sparse := accessor.get("sparse"):
            places, changed = sparse["indices"], sparse["count"]
            rows = self._rows(index, places, places["componentType"], (changed, 1))[:, 0]
            if (rows >= count).any():
                raise ValueError(f"sparse accessor {index} changes an element that it lacks")
            values[rows] = self._rows(index, sparse["values"], component, (changed, width))
        if accessor.get("normalized") and component != _FLOAT:
            return np.maximum(values / np.iinfo(values.dtype).max, -1).astype(np.float32)
        return values

    def floats(self, index: int, width: int) -> Floats:
        values = self.read(index, width).astype(np.float32, copy=False)
        if not np.isfinite(values).all():
            raise ValueError(f"accessor {index} holds numbers that are not finite")
        return values

    def make_plain(self, index: int) -> None:
        """Rewrite an accessor in the header as a dense one, in a buffer of its own."""
        values, header = self.read(index), self._header
        accessor = header["accessors"][index]
        header["buffers"].append({"uri": data_uri(values.tobytes()), "byteLength": values.nbytes})
        view = {"buffer": len(header["buffers"]) - 1, "byteLength": values.nbytes}
        header["bufferViews"].append(view)
        header["accessors"][index] = {
            "bufferView": len(header["bufferViews"]) - 1,
            "componentType": _FLOAT if values.dtype.kind == "f" else accessor["componentType"],
            "count": len(values),
            "type": accessor["type"],
        }

    def view(self, index: int) -> memoryview:
        view = entry(self._header.get("bufferViews", []), index, "buffer view")
        return self._buffer(view["buffer"])[view.get("byteOffset", 0) :][: view["byteLength"]]

    def _rows(self, index: int, place: Header, component: int, shape: tuple[int, int]) -> Array:
        data = self.view(place["bufferView"])
        view = self._header["bufferViews"][place["bufferView"]]
        dtype, start = np.dtype(_COMPONENTS[component]), place.get("byteOffset", 0)
        row = shape[1] * dtype.itemsize
        stride = view.get("byteStride") or row
        if min(start, stride) < 0 or start + (shape[0] - 1) * stride + row > len(data):
            raise ValueError(f"accessor {index} runs past the end of its data")
        return np.ndarray(shape, dtype, data, start, (stride, dtype.itemsize)).copy()

    def _buffer(self, index: int) -> memoryview:
        if index not in self._buffers:
            uri = entry(self._header.get("buffers", []), index, "buffer").get("uri")
            if uri is None:
                self._buffers[index] = self._embedded
            elif "base64," in uri:
                self._buffers[index] = memoryview(base64.b64decode(uri.partition("base64,")[2]))
            else:
                try:
                    self._buffers[index] = memoryview(self._resolver.get(uri))
                except OSError:
                    raise ValueError(f"its buffer {uri} cannot be read") from None
        return self._buffers[index]
