"""Nodes within nodes, as glTF, DAE and 3MF have them."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from realtime_style.arrays import Floats
from realtime_style.files.meshes.limits import MAX_DEPTH, MAX_OBJECTS, MAX_TRIANGLES, check_limit

Node = TypeVar("Node", bound=Hashable)


def flatten(
    roots: Sequence[tuple[Node, Floats]],
    children: Callable[[Node], Sequence[tuple[Node, Floats]]],
    contents: Callable[[Node], Sequence[int]],
    describe: Callable[[Node], str],
) -> list[tuple[Node, Floats]]:
    """Each node once for every way to reach it, parents first, with its world transform.

    A node comes with its transform within its parent. `contents` gives the number of triangles in
    each of a node's own meshes.
    """
    links = _checked_links([node for node, _ in roots], children, contents, describe)
    placed, waiting = [], list(roots)[::-1]
    while waiting:
        node, world = waiting.pop()
        placed.append((node, world))
        waiting += [(child, world @ local) for child, local in reversed(links[node])]
    return placed


def _checked_links(
    roots: list[Node],
    children: Callable[[Node], Sequence[tuple[Node, Floats]]],
    contents: Callable[[Node], Sequence[int]],
    describe: Callable[[Node], str],
) -> dict[Node, Sequence[tuple[Node, Floats]]]:
    """Visits each node once, since a few that each hold the next twice stand for billions."""
    links: dict[Node, Sequence[tuple[Node, Floats]]] = {}
    totals: dict[Node, tuple[int, int, int]] = {}  # objects, triangles, depth

    def total(own: Sequence[int], below: list[Node], level: int) -> tuple[int, int, int]:
        objects = max(len(own), level) + sum(totals[it][0] for it in below)
        triangles = sum(own) + sum(totals[it][1] for it in below)
        depth = level + max((totals[it][2] for it in below), default=0)
        check_limit(depth, MAX_DEPTH, "levels of nodes or more")
        check_limit(objects, MAX_OBJECTS, "objects or more, counting instances")
        check_limit(triangles, MAX_TRIANGLES, "triangles or more, counting instances")
        return objects, triangles, depth

    waiting = [(node, False) for node in reversed(roots)]
    while waiting:
        node, leaving = waiting.pop()
        if leaving:
            totals[node] = total(contents(node), [child for child, _ in links[node]], 1)
        elif node not in links:
            links[node] = children(node)
            waiting += [(node, True), *((child, False) for child, _ in links[node])]
        elif node not in totals:
            raise ValueError(f"its nodes form a cycle: {describe(node)} is its own ancestor")
    total([], roots, 0)
    return links
