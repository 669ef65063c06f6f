"""A COLLADA geometry's surfaces, and the pose that a skin gives them."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

import numpy as np

from realtime_style.core.arrays import Floats, Ints, sum_by
from realtime_style.files.meshes import polygons
from realtime_style.files.meshes.authored import Indexed, as_colours, optional
from realtime_style.files.meshes.dae.document import DaeDocument, exactly, numbers_in

_KINDS = ("triangles", "polylist", "polygons", "tristrips", "trifans")
_WIDTHS = {"NORMAL": 3, "COLOR": 3, "TEXCOORD": 2}


@dataclass(eq=False)
class DaeSurface:
    """The triangles of one primitive element, such as <triangles> or <polylist>."""

    symbol: str | None  # the name that its material is bound by
    positions: Indexed
    normals: Indexed | None = None
    colours: Indexed | None = None
    uv_sets: dict[str, Indexed | None] = field(default_factory=dict)


def primitives_of(geometry: Element | None) -> list[tuple[Element, Element]]:
    """The geometry's non-empty primitives, as pairs of its <mesh> and the primitive element."""
    if geometry is None or (mesh := geometry.find("mesh")) is None:
        return []
    return [(mesh, child) for child in mesh if child.tag in _KINDS and _is_filled(child)]


def surfaces_of(document: DaeDocument, geometry: Element | None) -> list[DaeSurface]:
    return [_surface(document, mesh, primitive) for mesh, primitive in primitives_of(geometry)]


def _is_filled(primitive: Element) -> bool:
    return any(indices.text and not indices.text.isspace() for indices in primitive.iter("p"))


def _surface(document: DaeDocument, mesh: Element, primitive: Element) -> DaeSurface:
    inputs = []
    for own in primitive.findall("input"):
        shared = mesh.findall("vertices/input") if own.get("semantic") == "VERTEX" else [own]
        inputs += [(each, int(own.get("offset", 0))) for each in shared]
    places = [(each, offset) for each, offset in inputs if each.get("semantic") == "POSITION"]
    if not places or min(offset for _, offset in inputs) < 0:
        raise ValueError(f"a <{primitive.tag}> has no positions")
    positions = document.source(places[0][0].get("source"), mesh, 3)
    stride = 1 + max(offset for _, offset in inputs)
    corners = _triangles(primitive, stride, positions, places[0][1])
    surface = DaeSurface(primitive.get("material"), Indexed(positions, corners[..., places[0][1]]))
    for element, offset in inputs:
        if (kind := element.get("semantic", "")) not in _WIDTHS:
            continue
        with contextlib.suppress(ValueError):  # The mesh is drawn without a broken attribute.
            values = document.source(element.get("source"), mesh, _WIDTHS[kind])
            found = optional(values, corners[..., offset], gaps=kind == "TEXCOORD")
            if kind == "NORMAL":
                surface.normals = surface.normals or found
            elif kind == "TEXCOORD":
                surface.uv_sets.setdefault(element.get("set", "0"), found)
            elif found and not surface.colours:
                surface.colours = Indexed(as_colours(values), found.indices)
    return surface


def _triangles(primitive: Element, stride: int, positions: Floats, column: int) -> Ints:
    """Triangulate a primitive, as (triangles, 3, stride): each corner's index for each input."""
    damaged = ValueError(f"the indices of a <{primitive.tag}> are cut short")

    def corners_of(lists: list[Element]) -> tuple[Ints, Ints]:
        runs = [numbers_in(indices, whole=True) for indices in lists]
        if any(len(run) % stride for run in runs):
            raise damaged
        corners = np.concatenate([np.zeros(0, np.int64), *runs]).reshape(-1, stride)
        polygons.check_indices(corners[:, column], len(positions))
        return corners, np.array([len(run) // stride for run in runs], np.int64)

    corners, counts = corners_of(primitive.findall("p"))
    if primitive.tag in ("tristrips", "trifans"):
        triangulate = polygons.strips if primitive.tag == "tristrips" else polygons.fans
        return corners[triangulate(counts)]
    if primitive.tag == "triangles":
        counts = np.full(len(corners) // 3, 3)
    elif primitive.tag == "polylist":
        counts = numbers_in(primitive.find("vcount"), whole=True)
    if ((counts < 0) | (counts > len(corners))).any() or counts.sum() != len(corners):
        raise damaged
    parts = [corners[polygons.polygons(positions, corners[:, column], counts, in_order=True)[0]]]
    for holed in primitive.findall("ph"):
        corners, counts = corners_of(holed.findall("p") + holed.findall("h"))
        if not counts.size or counts.min() < 3:
            raise damaged
        ring_ends = np.cumsum(counts).tolist()
        parts.append(corners[polygons.fill(positions[None, corners[:, column]], ring_ends)[0]])
    return np.concatenate(parts)


def bind_shape(skin: Element) -> Floats:
    stated = skin.find("bind_shape_matrix")
    return np.eye(4) if stated is None else exactly(16, stated).reshape(4, 4)


def skin_matrices(document: DaeDocument, skin: Element, joint: Callable[[str], Floats]) -> Floats:
    """Each vertex's skinning matrix. `joint` gives a joint's world transform by name."""
    sources = {tag.get("semantic"): tag.get("source") for tag in skin.findall("joints/input")}
    listed = document.find("source", sources["JOINT"], skin)
    names = "" if listed is None else listed.findtext("Name_array", listed.findtext("IDREF_array"))
    worlds = np.array([joint(name) for name in (names or "").split()])
    joints = worlds @ document.source(sources["INV_BIND_MATRIX"], skin, 16).reshape(-1, 4, 4)
    inputs = {element.get("semantic"): element for element in skin.findall("vertex_weights/input")}
    counts = numbers_in(skin.find("vertex_weights/vcount"), whole=True)
    pairs = numbers_in(skin.find("vertex_weights/v"), whole=True).reshape(counts.sum(), -1)
    which, shares = (pairs[:, int(inputs[key].get("offset", 0))] for key in ("JOINT", "WEIGHT"))
    weights = document.source(inputs["WEIGHT"].get("source"), skin, 1)[shares]
    if ((counts < 0) | (counts > len(pairs))).any():
        raise ValueError("its counts of weights are wrong")
    # Joint -1 is the bind shape itself.
    each = np.concatenate([joints, np.eye(4)[None]]).reshape(-1, 16)[which] * weights
    sums = sum_by(np.repeat(np.arange(len(counts)), counts), each, len(counts)).reshape(-1, 4, 4)
    total = sums[:, 3:, 3:]
    return np.asarray(np.where(total > 0, sums / total, joints[0]) @ bind_shape(skin))


def posed(surface: DaeSurface, matrices: Floats) -> DaeSurface:
    points, vertices = surface.positions
    moved = np.einsum("vij,vj->vi", matrices[:, :3, :3], points) + matrices[:, :3, 3]
    normals = surface.normals
    if normals is not None:
        turns = matrices[vertices.ravel(), :3, :3]
        turned = np.einsum("vij,vj->vi", turns, normals.values[normals.indices.ravel()])
        normals = Indexed(turned, np.arange(vertices.size).reshape(-1, 3))
    return replace(surface, positions=Indexed(moved, vertices), normals=normals)
