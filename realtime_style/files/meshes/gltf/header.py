"""Looking things up in a glTF file's header, which is its parsed JSON."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import cause_of

GltfObject = dict[str, Any]  # the header, or any object in it
Item = TypeVar("Item")

# The exceptions that JSON of the wrong shape causes in a reader.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError)
IDENTITY = np.eye(4, dtype=int).ravel().tolist()
NODE_DEFAULTS = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}


def fault_of(error: Exception) -> str:
    """One of MALFORMED as a cause for a message."""
    if isinstance(error, TypeError | AttributeError):
        return f"a value is of the wrong kind ({cause_of(error)})"
    return f"{error} is missing" if isinstance(error, KeyError) else cause_of(error)


def entry(items: Sequence[Item], index: object, kind: str) -> Item:
    """The item that a glTF index refers to."""
    if type(index) is not int or not 0 <= index < len(items):
        raise ValueError(f"there is no {kind} {index!r}")
    return items[index]


def primitives_of(header: GltfObject) -> list[GltfObject]:
    meshes = header.get("meshes", [])
    return [primitive for mesh in meshes for primitive in mesh.get("primitives", [])]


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
