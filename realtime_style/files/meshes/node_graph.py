"""The node hierarchies of glTF, DAE and 3MF: checking their size, and composing transforms.

A reader first counts with `check_graph`, which needs no transforms, and then places with `flatten`.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np

from realtime_style.core.arrays import Floats, normalized
from realtime_style.files.meshes.limits import MAX_DEPTH, MAX_TRIANGLES, check_limit, check_objects

Node = TypeVar("Node", bound=Hashable)


class Counts(NamedTuple):
    """The size of a node or its subtree: objects, triangles and levels of nesting."""

    objects: int = 1
    triangles: int = 0
    levels: int = 1


def check_graph(
    roots: Iterable[Node],
    children: Callable[[Node], Iterable[Node]],
    contents: Callable[[Node], Counts],
    describe: Callable[[Node], str],
) -> dict[Node, Counts]:
    """Raise on a cycle or an exceeded limit; else return each reachable node's total counts.

    `contents` counts a node without its children. Each node is visited only once, since a short
    chain of nodes that each hold the next twice stands for billions of instances.
    """
    totals: dict[Node, Counts] = {}
    # The stack of the next node's ancestors, each with its later siblings and the counts so far.
    path: dict[Node, tuple[Iterator[Node], int, int, int]] = {}
    waiting, objects, triangles, deepest = iter(roots), 0, 0, 0
    shared: Callable[[int, int, int], Counts] = cache(Counts)  # Most nodes have equal counts.
    while (node := next(waiting, None)) is not None or path:
        if node is None:
            node, (waiting, objects_before, triangles_before, deepest_before) = path.popitem()
            totals[node] = shared(
                objects - objects_before, triangles - triangles_before, deepest - len(path)
            )
            deepest = max(deepest, deepest_before)
            continue
        if node in path:
            raise ValueError(f"its nodes form a cycle: {describe(node)} is its own ancestor")
        if counts := totals.get(node):
            deepest = max(deepest, len(path) + counts.levels)
        else:
            counts = contents(node)
            path[node] = waiting, objects, triangles, deepest
            waiting, deepest = iter(children(node)), len(path) - 1 + counts.levels
        objects, triangles = objects + counts.objects, triangles + counts.triangles
        check_limit(deepest, MAX_DEPTH, "levels of nodes or more")
        check_objects(objects)
        check_limit(triangles, MAX_TRIANGLES, "triangles or more, counting instances")
    return totals


def flatten(
    roots: Sequence[tuple[Node, Floats]], children: Callable[[Node], Sequence[tuple[Node, Floats]]]
) -> list[tuple[Node, Floats]]:
    """Each node of a checked graph, once for each path to it, with its world transform.

    Parents come first. `roots` and `children` give each node with its local transform.
    """
    links = cache(children)
    placed, waiting = [], list(roots)[::-1]
    while waiting:
        node, world = waiting.pop()
        placed.append((node, world))
        waiting += [(child, world @ local) for child, local in reversed(links(node))]
    return placed


def node_matrices(translation: Floats, rotation: Floats, scale: Floats) -> Floats:
    """(..., 4, 4) matrices for column vectors, which scale, then rotate, then translate.

    A rotation is a quaternion x, y, z, w of any length. One of length zero does not rotate.
    """
    zero = np.abs(rotation).max(axis=-1, keepdims=True) <= 1e-12
    unit = normalized(np.where(zero, (0, 0, 0, 1), rotation))
    cross = np.cross(np.eye(3), unit[..., None, :3])
    rotations = np.eye(3) + 2 * (unit[..., 3, None, None] * cross + cross @ cross)
    matrices = np.tile(np.eye(4), (*scale.shape[:-1], 1, 1))
    matrices[..., :3, :3], matrices[..., :3, 3] = rotations * scale[..., None, :], translation
    return matrices
