"""Where a glTF file's scene places its meshes."""

import contextlib
from collections.abc import Callable

import numpy as np

from realtime_style.arrays import Floats, lengths, normalized
from realtime_style.files.accessors import Accessors, Header, entry
from realtime_style.files.clips import MALFORMED
from realtime_style.files.meshes.gltf_file import INSTANCING, VISIBILITY
from realtime_style.files.meshes.graph import flatten
from realtime_style.files.meshes.limits import MAX_OBJECTS, check_limit

_DEFAULTS = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}
_SCENES_TRIED = 16


def name_of(part: Header) -> str:
    return str(part.get("name") or "").strip()


def expand_instances(header: Header, accessors: Accessors) -> None:
    """Give each GPU instance a node of its own, which clips then move like any other."""
    nodes = header.get("nodes", [])
    for node in list(nodes):
        attributes = node.get("extensions", {}).get(INSTANCING, {}).get("attributes")
        if not attributes or "mesh" not in node:
            continue
        count = max(map(accessors.count, attributes.values()))
        check_limit(len(nodes) + count, MAX_OBJECTS, "objects or more, counting instances")
        columns = {
            name: accessors.read(attributes[name.upper()], len(default), count).tolist()
            for name, default in _DEFAULTS.items()
            if name.upper() in attributes
        }
        shared = {"name": node.get("name")}
        shared |= {it: node.pop(it) for it in ("mesh", "skin", "weights") if it in node}
        # Backwards, since children are taken from the last.
        node["children"] = [*node.get("children", []), *range(len(nodes), len(nodes) + count)[::-1]]
        nodes += [shared | {name: rows[n] for name, rows in columns.items()} for n in range(count)]


def split_moved_matrices(header: Header) -> None:
    """Clips move a node's translation, rotation and scale, but old converters wrote a matrix."""
    moved: set[int] = set()
    with contextlib.suppress(*MALFORMED):  # a broken clip is refused later
        for animation in header.get("animations", []):
            targets = (channel["target"] for channel in animation["channels"])
            moved.update(it.get("node") for it in targets if it["path"] in _DEFAULTS)
    for index, node in enumerate(header["nodes"]):
        if index not in moved or not node.get("matrix") or node.keys() & _DEFAULTS:
            continue
        matrix = _local_matrices([node])[0]
        scale = lengths(matrix[:3, :3].T) * (np.sign(np.linalg.det(matrix)), 1, 1)
        turn = matrix[:3, :3] / scale
        if (matrix != np.eye(4)).any() and np.allclose(turn.T @ turn, np.eye(3), atol=1e-4):
            from scipy.spatial.transform import Rotation

            parts = matrix[:3, 3], Rotation.from_matrix(turn).as_quat(), scale
            node.update(zip(_DEFAULTS, (it.tolist() for it in parts), strict=True))
            del node["matrix"]


def placements(
    header: Header, triangles: Callable[[int], list[int]]
) -> dict[int, list[tuple[int, Floats]]]:
    """For each mesh that is shown, its nodes and their world transforms.

    `triangles` counts those of each of a mesh's primitives. A file whose own scene shows nothing
    shows the first scene that does, or else every node.
    """
    if not header.get("nodes"):
        header["nodes"] = [{"mesh": index} for index in range(len(header.get("meshes", [])))]
    nodes, scenes = header["nodes"], header.get("scenes", [])
    matrices = _local_matrices(nodes)

    def links(indices: list[int]) -> list[tuple[int, Floats]]:
        shown = [it for it in dict.fromkeys(indices) if _visible(entry(nodes, it, "node"))]
        return [(it, matrices[it]) for it in reversed(shown)]  # this order numbers the segments

    def walk(roots: list[int]) -> list[tuple[int, Floats]]:
        return flatten(
            links(roots),
            lambda it: links(nodes[it].get("children", [])),
            lambda it: triangles(nodes[it]["mesh"]) if "mesh" in nodes[it] else [],
            lambda it: f"node {it}",
        )

    own = [entry(scenes, header.get("scene", 0), "scene")] if scenes else []
    meshes: dict[int, list[tuple[int, Floats]]] = {}
    for roots in [*(it.get("nodes", []) for it in own + scenes[:_SCENES_TRIED]), None]:
        if roots is None:
            roots = _roots(nodes)
            if not any("mesh" in nodes[it] for it, _ in walk(roots)):
                walk(list(range(len(nodes))))  # a cycle has no root
        placed = walk(roots)
        below = {child for it, _ in placed for child in nodes[it].get("children", [])}
        if below.intersection(roots):  # some exporters list every node as a root
            placed = walk([it for it in roots if it not in below])
        for node, world in placed:
            if "mesh" in nodes[node]:
                meshes.setdefault(nodes[node]["mesh"], []).append((node, world))
        if meshes:
            break
    return meshes


def _roots(nodes: list[Header]) -> list[int]:
    children = {child for node in nodes for child in node.get("children", [])}
    return [index for index in range(len(nodes)) if index not in children]


def _visible(node: Header) -> bool:
    return bool(node.get("extensions", {}).get(VISIBILITY, {}).get("visible", True))


def _local_matrices(nodes: list[Header]) -> Floats:
    def column(name: str, default: list[int]) -> Floats:
        rows = [node.get(name) or default for node in nodes]
        if any(len(row) != len(default) for row in rows):
            raise ValueError(f"a node's {name} is not {len(default)} numbers")
        return np.array(rows, np.float64).reshape(len(nodes), len(default))

    translation, rotation, scale = (column(*it) for it in _DEFAULTS.items())
    rotation = normalized(rotation)
    across = np.cross(np.eye(3), rotation[:, None, :3])
    turns = np.eye(3) + 2 * (rotation[:, 3, None, None] * across + across @ across)
    placed = np.tile(np.eye(4), (len(nodes), 1, 1))
    placed[:, :3, :3], placed[:, :3, 3] = turns * scale[:, None], translation
    stated = column("matrix", np.eye(4, dtype=int).ravel().tolist()).reshape(-1, 4, 4).mT
    return np.asarray(stated @ placed)
