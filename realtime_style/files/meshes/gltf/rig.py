"""What moves a glTF file's meshes: its node tree, skins, morph targets and animations."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask
from realtime_style.files.meshes.gltf.document import (
    IDENTITY,
    MALFORMED,
    NODE_DEFAULTS,
    GltfDocument,
    GltfObject,
    entry,
    fault_of,
    read_transforms,
)
from realtime_style.files.meshes.limits import MAX_DEPTH, check_limit

_WIDTHS = {name: len(default) for name, default in NODE_DEFAULTS.items()}
_MORPHED = ("POSITION", "NORMAL")


@dataclass(frozen=True)
class AnimationChannel:
    """The keys of one property of one node."""

    node: int
    path: str  # translation, rotation, scale or weights
    interpolation: str  # STEP, LINEAR or CUBICSPLINE
    times: Floats
    values: Floats  # (keys, 1, width), or (keys, 3, width) for a spline: slope in, value, slope out


@dataclass(frozen=True)
class AuthoredClip:
    """One animation of a file."""

    channels: list[AnimationChannel]
    fault: str | None = None  # why it cannot be played

    @property
    def seconds(self) -> float:
        return max([0.0, *(float(channel.times[-1]) for channel in self.channels)])


@dataclass(frozen=True)
class Skin:
    """The joints that deform a mesh."""

    joints: Ints  # nodes
    inverse_binds: Floats  # (joints, 4, 4)


@dataclass(frozen=True)
class Rig:
    """The nodes' rest transforms, and the clips that move them. Matrices are for column vectors."""

    parents: Ints  # -1 for a root
    generations: list[Ints]  # the roots, their children, and so on
    matrices: Floats  # the identity where a node has `properties` instead
    properties: dict[str, Floats]  # translation, rotation and scale, a row for each node
    weights: dict[int, Floats]  # of each node with morph targets
    skins: dict[int, Skin]  # of each skinned node
    clips: dict[str, AuthoredClip]


@dataclass(frozen=True)
class Influences:
    """The joints that carry each vertex, strongest first, with weights that sum to 1."""

    joints: Ints  # (vertices, influences), counted within the skin
    weights: Floats


@dataclass(frozen=True)
class AuthoredTarget:
    """A morph target: what weight 1 adds to each vertex."""

    positions: Floats
    normals: Floats | None


@dataclass(frozen=True)
class RigBinding:
    """The nodes, joints and morph targets that move one primitive."""

    nodes: Ints  # one for each instance
    influences: Influences | None
    targets: dict[int, AuthoredTarget]  # by index; only those that ever have a weight


def has_rig(gltf: GltfDocument) -> bool:
    header, morphs = gltf.header, any(primitive.get("targets") for primitive in gltf.primitives())
    return bool(header.get("nodes") and (header.get("animations") or header.get("skins") or morphs))


def read_rig(gltf: GltfDocument) -> Rig:
    nodes = gltf.header["nodes"]
    parents, generations = _tree(nodes)
    weights: dict[int, Floats] = {}
    skins, read_skin = {}, cache(partial(_skin, gltf))
    for index, node in enumerate(nodes):
        if "mesh" not in node:
            continue
        mesh = entry(gltf.header["meshes"], node["mesh"], "mesh")
        if count := max((len(part.get("targets", [])) for part in mesh["primitives"]), default=0):
            given = node.get("weights") or mesh.get("weights") or [0] * count
            weights[index] = np.array(given, np.float64)
            if weights[index].shape != (count,) or not np.isfinite(weights[index]).all():
                raise ValueError(f"node {index} needs a weight for each of {count} morph targets")
        if "skin" in node:
            skins[index] = read_skin(node["skin"])
    matrices, properties = read_transforms(nodes, strict=True)
    clips = _clips(gltf, weights)
    return Rig(parents, generations, matrices, properties, weights, skins, clips)


def read_binding(
    primitive: GltfObject, nodes: list[int], vertices: int, rig: Rig, gltf: GltfDocument
) -> RigBinding:
    attributes, influences = primitive["attributes"], None
    joint_counts = [len(rig.skins[node].joints) for node in nodes if node in rig.skins]
    if joint_counts and "JOINTS_0" in attributes:
        sets = list(itertools.takewhile(lambda n: f"JOINTS_{n}" in attributes, itertools.count()))
        joints, weights = (
            np.hstack([gltf.floats(attributes[f"{name}_{n}"], 4, vertices) for n in sets])
            for name in ("JOINTS", "WEIGHTS")
        )
        influences = _influences(joints.astype(np.int32), weights, min(joint_counts))

    targets = {}
    if primitive.get("targets"):
        weighted = _ever_weighted(rig, nodes)
        for index, target in enumerate(primitive["targets"]):
            if weighted[index] and (names := [key for key in _MORPHED if key in target]):
                added = {name: gltf.floats(target[name], 3, vertices) for name in names}
                positions = added.get("POSITION", np.zeros((vertices, 3), np.float32))
                targets[index] = AuthoredTarget(positions, added.get("NORMAL"))
    return RigBinding(np.array(nodes), influences, targets)


def _tree(nodes: list[GltfObject]) -> tuple[Ints, list[Ints]]:
    parents = np.full(len(nodes), -1)
    for index, node in enumerate(nodes):
        for child in node.get("children", []):
            entry(nodes, child, "node")
            if parents[child] not in (-1, index):
                raise ValueError(f"node {child} has two parents")
            parents[child] = index
    generations: list[Ints] = [np.flatnonzero(parents < 0)]
    while children := {
        child for parent in generations[-1].tolist() for child in nodes[parent].get("children", [])
    }:
        generations.append(np.array(sorted(children)))
        check_limit(len(generations), MAX_DEPTH, "levels of nodes or more")
    if sum(map(len, generations)) < len(nodes):
        raise ValueError("a node is its own ancestor")
    return parents, generations


def _skin(gltf: GltfDocument, index: int) -> Skin:
    skin = gltf.find("skin", index)
    joints = skin["joints"]
    for joint in joints:
        gltf.find("node", joint)
    inverse_binds: Floats = np.tile(np.eye(4), (len(joints), 1, 1))
    if "inverseBindMatrices" in skin:
        inverse_binds = gltf.floats(skin["inverseBindMatrices"], 16).reshape(-1, 4, 4).mT
    if len(inverse_binds) < len(joints):
        raise ValueError(f"skin {index} has fewer inverse bind matrices than joints")
    inverse_binds = inverse_binds[: len(joints)].astype(np.float64)
    inverse_binds[:, 3] = 0, 0, 0, 1
    return Skin(np.array(joints, np.int64), inverse_binds)


def _influences(joints: Ints, weights: Floats, joint_count: int) -> Influences:
    weights = np.maximum(weights, 0)
    weights[~weights.any(axis=1), 0] = 1  # A vertex with no weight would go to the origin.
    order = np.argsort(-weights, axis=1, kind="stable")[:, : (weights > 0).sum(axis=1).max()]
    joints, weights = np.take_along_axis(joints, order, 1), np.take_along_axis(weights, order, 1)
    joints = np.where(weights > 0, joints, 0)  # an unused slot may hold anything
    if (invalid := joints[(joints < 0) | (joints >= joint_count)]).size:
        raise ValueError(f"a vertex follows joint {invalid[0]} of a skin that has {joint_count}")
    return Influences(joints, weights / weights.sum(axis=1, keepdims=True))


def _ever_weighted(rig: Rig, nodes: list[int]) -> Mask:
    """For each morph target, whether it shows on any of `nodes`, at rest or in a clip."""
    shown = set(nodes)
    rows = [rig.weights[node] != 0 for node in nodes] + [
        channel.values.any(axis=(0, 1))
        for clip in rig.clips.values()
        for channel in clip.channels
        if channel.path == "weights" and channel.node in shown
    ]
    return np.asarray(np.any(rows, axis=0))


def clip_names(gltf: GltfDocument) -> list[str]:
    """A distinct name for each animation. An invented name never takes one that the file gives."""
    animations = gltf.header.get("animations") or []
    given = [clip.get("name") if isinstance(clip, dict) else None for clip in animations]
    names: list[str] = []
    for index, name in enumerate(given):
        if not isinstance(name, str) or not name or name in names:
            stem = str(name or f"clip {index}")
            choices = itertools.chain([stem], (f"{stem} ({n})" for n in itertools.count(2)))
            name = next(choice for choice in choices if choice not in names and choice not in given)
        names.append(name)
    return names


def _clips(gltf: GltfDocument, weights: dict[int, Floats]) -> dict[str, AuthoredClip]:
    """Every clip by name; a broken one affects no other. `weights` are the nodes' morph weights."""

    @cache  # Most channels share one accessor for their times.
    def key_times(index: int) -> Floats:
        times = gltf.floats(index, 1)[:, 0].astype(np.float64)
        if not times.size or (np.diff(times) < 0).any():
            raise ValueError(f"the key times in accessor {index} are missing or out of order")
        return times

    clips = {}
    for index, name in enumerate(clip_names(gltf)):
        try:
            animation = gltf.header["animations"][index]
            clips[name] = AuthoredClip(_channels(animation, gltf, key_times, weights))
        except MALFORMED as error:
            clips[name] = AuthoredClip([], fault_of(error))
    return clips


def _channels(
    animation: GltfObject,
    gltf: GltfDocument,
    key_times: Callable[[int], Floats],
    weights: dict[int, Floats],
) -> list[AnimationChannel]:
    channels = []
    for channel in animation["channels"]:
        node, path = channel["target"].get("node"), channel["target"]["path"]
        if node is None or path not in (*_WIDTHS, "weights"):
            continue  # an extension's, such as a material's colour
        matrix = gltf.find("node", node).get("matrix", IDENTITY)
        if path != "weights" and matrix != IDENTITY:
            raise ValueError(f"it moves node {node}, which is placed by a matrix")
        if path == "weights" and node not in weights:
            continue
        sampler = entry(animation["samplers"], channel["sampler"], "sampler")
        interpolation = sampler.get("interpolation", "LINEAR")
        if interpolation not in ("STEP", "LINEAR", "CUBICSPLINE"):
            raise ValueError(f"{interpolation!r} is not an interpolation")
        times = key_times(sampler["input"])
        values = gltf.floats(sampler["output"], _WIDTHS.get(path, 1))
        parts = 3 if interpolation == "CUBICSPLINE" else 1
        width = _WIDTHS.get(path) or len(weights[node])
        if values.size != len(times) * parts * width:
            raise ValueError(
                f"the {len(times)} {path} keys of node {node} need "
                f"{len(times) * parts * width} numbers, not {values.size}"
            )
        keys = values.reshape(-1, parts, width)
        channels.append(AnimationChannel(node, path, interpolation, times, keys))
    return channels
