"""Reading a COLLADA file's scene, without its animations."""

from collections import ChainMap
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from realtime_style.core.arrays import Floats, is_grey, normalized
from realtime_style.files.meshes import safe_xml
from realtime_style.files.meshes.authored import (
    AuthoredMesh,
    AuthoredModel,
    Namer,
    NormalMap,
    UpAxis,
    assemble,
)
from realtime_style.files.meshes.dae import geometry as dae_geometry
from realtime_style.files.meshes.dae.document import DaeDocument, DaeEffect, exactly, numbers_in
from realtime_style.files.meshes.dae.geometry import DaeSurface
from realtime_style.files.meshes.limits import MAX_MESHES, MAX_OBJECTS, check_limit, check_objects
from realtime_style.files.meshes.node_graph import Counts, check_graph, flatten
from realtime_style.files.meshes.references import FileReferences

_UP: dict[str, UpAxis] = {"X_UP": "x", "Y_UP": "y", "Z_UP": "z"}
_INSTANCES = ("instance_geometry", "instance_controller")
_CHILDREN = ("node", *_INSTANCES)
_IDENTITY = np.eye(4)


def read_dae(content: bytes, references: FileReferences) -> AuthoredModel:
    root = _parse_xml(safe_xml.decode(content, references.folder).strip().rstrip("\0"))
    if root.tag != "COLLADA":
        raise ValueError(f"it is XML of another kind, <{root.tag}>")
    document = DaeDocument(root, references)
    meshes = _VisualScene(document).meshes()
    if any(numbers_in(skew)[:1].any() for skew in root.iter("skew")):
        document.notes["its <skew> is left out; export it with baked matrices"] = None
    lines = any(root.find(f".//mesh/{tag}") is not None for tag in ("lines", "linestrips"))
    up = _UP.get(root.findtext("asset/up_axis", "").strip().upper(), "y")
    instead = "lines" if lines else None
    return AuthoredModel(meshes, up=up, instead=instead, notes=list(document.notes))


def _parse_xml(text: str) -> Element:
    """Parse the XML. If it might have too many nodes, count them before building the tree."""
    if text.count("node") + text.count("instance_") > MAX_OBJECTS:
        counts = safe_xml.count_tags(text, ("node", "instance_node", *_INSTANCES))
        check_objects(counts.pop("instance_node", 0))  # These place nodes, so they count apart.
        check_objects(counts.total())
    return safe_xml.tree(text)


class _VisualScene:
    """A COLLADA scene's node graph, checked against the limits and flattened."""

    def __init__(self, document: DaeDocument) -> None:
        self._document = document
        self._surfaces_of = cache(lambda geometry: dae_geometry.surfaces_of(document, geometry))
        self._geometry_of, self._mesh = cache(self._find_geometry), cache(self._make_mesh)
        self._primitives_of = cache(dae_geometry.primitives_of)
        scene = self._scene()
        self._check(scene)
        self._placed = flatten(
            [(scene, _IDENTITY)],
            lambda node: [(child, _transform(child)) for child in self._children(node)],
        )
        self._worlds, self._joints = dict(self._placed), cache(self._find_joints)

    def meshes(self) -> list[AuthoredMesh]:
        name = Namer(counting=True)
        # Only consecutive uses of a mesh become instances, since their order numbers the segments.
        runs: list[tuple[AuthoredMesh, list[str], list[Floats]]] = []
        for instance, world in self._placed:
            geometry, skin = self._geometry_of(instance)
            if geometry is None:
                continue
            surfaces = self._surfaces_of(geometry)
            if skin is not None:
                surfaces, world = self._skinned(instance, skin, surfaces, world)
            for surface in surfaces:
                mesh = self._mesh(surface, *self._document.bound_effect(instance, surface.symbol))
                if not runs or runs[-1][0] is not mesh:
                    runs.append((mesh, [], []))
                runs[-1][1].append(name(geometry.get("id", "")))
                runs[-1][2].append(world)
        return [
            replace(mesh, names=names, transforms=np.array(worlds)) for mesh, names, worlds in runs
        ]

    def _check(self, scene: Element) -> None:
        """Raise if the scene passes a limit. Counts that need no geometry parsed come first."""

        def objects(node: Element) -> Counts:
            return Counts(max(len(self._primitives_of(self._geometry_of(node)[0])), 1))

        def triangles(node: Element) -> Counts:
            surfaces = self._surfaces_of(self._geometry_of(node)[0])
            return Counts(triangles=sum(len(surface.positions.indices) for surface in surfaces))

        def describe(node: Element) -> str:
            return f"node {node.get('id', node.get('name'))!r}"

        if check_graph([scene], self._children, objects, describe)[scene].objects > MAX_MESHES:
            for count, _ in enumerate(groupby(self._mesh_keys(scene)), 1):
                check_limit(count, MAX_MESHES, "meshes or more")
        check_graph([scene], self._children, triangles, describe)

    def _mesh_keys(self, scene: Element) -> Iterator[object]:
        """Yield a key for each placed surface. Equal keys in a row become one mesh in `meshes`."""
        waiting, children = [scene], cache(self._children)
        while waiting:
            node = waiting.pop()
            waiting += reversed(children(node))
            geometry, skin = self._geometry_of(node)
            for _, primitive in self._primitives_of(geometry):
                effect, uv_set = self._document.bound_effect(node, primitive.get("material"))
                yield (primitive, effect, uv_set) if skin is None else object()

    def _scene(self) -> Element:
        root = self._document.root
        use = root.find("scene/instance_visual_scene")
        scene = None if use is None else self._document.find("visual_scene", use.get("url"))
        if scene is None:
            scene = root.find(".//visual_scene")
        if scene is None:
            scene = Element("visual_scene")
            for geometry in root.iter("geometry"):
                scene.append(Element("instance_geometry", url=f"#{geometry.get('id')}"))
        return scene

    def _children(self, node: Element) -> list[Element]:
        found = [
            self._target("node", child.get("url")) if child.tag == "instance_node" else child
            for child in node
        ]
        return [child for child in found if child is not None and child.tag in _CHILDREN]

    def _target(self, tag: str, url: str | None) -> Element | None:
        found = self._document.find(tag, url)
        if found is None:
            self._document.notes[f"the {tag} {url} is not in the file, and is left out"] = None
        return found

    def _find_geometry(self, instance: Element) -> tuple[Element | None, Element | None]:
        """The geometry that an element shows, and its skin."""
        if instance.tag not in _INSTANCES:
            return None, None
        url, skin = instance.get("url"), None
        if instance.tag == "instance_controller":
            for kind in ("skin", "morph"):  # a skin may be of a morph, whose base shape is drawn
                controller = self._document.find("controller", url)
                if controller is not None and (part := controller.find(kind)) is not None:
                    url, skin = part.get("source"), part if kind == "skin" else skin
        return self._target("geometry", url), skin

    def _find_joints(self, roots: tuple[Element, ...]) -> dict[str | None, Floats]:
        """The world transform of each node under `roots`, or of all, by name, id and sid."""
        nodes = [node for root in roots for node in root.iter("node")] or list(self._worlds)
        return {  # later entries win
            node.get(key): self._worlds[node]
            for key in ("name", "id", "sid")
            for node in nodes
            if node in self._worlds
        }

    def _skinned(
        self, instance: Element, skin: Element, surfaces: list[DaeSurface], world: Floats
    ) -> tuple[list[DaeSurface], Floats]:
        roots = [self._document.find("node", link.text) for link in instance.findall("skeleton")]
        own = self._joints(tuple(root for root in roots if root is not None))
        joints = ChainMap(own, self._joints(()))
        try:
            matrices = dae_geometry.skin_matrices(self._document, skin, joints.__getitem__)
            return [dae_geometry.posed(surface, matrices) for surface in surfaces], _IDENTITY
        except (ValueError, LookupError):
            self._document.notes["a skin is broken, so its mesh is drawn as it was bound"] = None
            return surfaces, world @ dae_geometry.bind_shape(skin)

    def _make_mesh(
        self, surface: DaeSurface, effect: DaeEffect, uv_set: str | None
    ) -> AuthoredMesh:
        uvs = surface.uv_sets.get(uv_set or "") or next(iter(surface.uv_sets.values()), None)
        mesh = assemble(
            "", surface.positions, normals=surface.normals, uvs=uvs, colours=surface.colours
        )
        material, bump, normal_map = effect.material, effect.bump, None
        if bump is not None and mesh.uvs is not None:
            if bump.pixels is None:
                self._document.notes[bump.absence("normal map").note] = None
            elif not is_grey(bump.pixels[..., :3]):  # a grey one holds heights
                normal_map = NormalMap(bump.pixels, 1, mesh.uvs, None)
        if material.picture:
            material = replace(material, uvs=mesh.uvs)
        return replace(mesh, material=material, normal_map=normal_map)


def _transform(node: Element) -> Floats:
    whole = _IDENTITY
    for step in node:
        matrix: Floats = np.eye(4)
        match step.tag:
            case "matrix":
                matrix = exactly(16, step).reshape(4, 4)
            case "translate":
                matrix[:3, 3] = exactly(3, step)
            case "scale":
                matrix[:3, :3] = np.diag(exactly(3, step))
            case "rotate":
                values = exactly(4, step)
                across, angle = np.cross(np.eye(3), normalized(values[:3])), np.radians(values[3])
                matrix[:3, :3] += np.sin(angle) * across + (1 - np.cos(angle)) * across @ across
            case "lookat":
                eye, target, up = exactly(9, step).reshape(3, 3)
                back = normalized(eye - target)
                right = normalized(np.cross(up, back))
                matrix[:3] = np.column_stack([right, np.cross(back, right), back, eye])
            case _:
                continue
        whole = whole @ matrix
    return whole
