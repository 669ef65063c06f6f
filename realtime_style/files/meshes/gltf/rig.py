"""What moves a glTF file's meshes: its node tree, skins and morph targets."""

import itertools
from dataclasses import dataclass

import numpy as np

from realtime_style.core.arrays import Floats, Ints
from realtime_style.files.meshes.gltf.accessors import Accessors
from realtime_style.files.meshes.gltf.clips import AuthoredClip, read_clips
from realtime_style.files.meshes.gltf.header import (
    GltfObject,
    entry,
    primitives_of,
    read_transforms,
)
from realtime_style.files.meshes.limits import MAX_DEPTH, check_limit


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


def has_rig(header: GltfObject) -> bool:
    morphs = any(primitive.get("targets") for primitive in primitives_of(header))
    return bool(header.get("nodes") and (header.get("animations") or header.get("skins") or morphs))


def read_rig(header: GltfObject, accessors: Accessors) -> Rig:
    nodes = header["nodes"]
    parents, generations = _tree(nodes)
    weights: dict[int, Floats] = {}
    skins, read_skins = {}, {}
    for index, node in enumerate(nodes):
        if "mesh" not in node:
            continue
        mesh = entry(header["meshes"], node["mesh"], "mesh")
        if count := max((len(part.get("targets", [])) for part in mesh["primitives"]), default=0):
            given = node.get("weights") or mesh.get("weights") or [0] * count
            weights[index] = np.array(given, np.float64)
            if weights[index].shape != (count,) or not np.isfinite(weights[index]).all():
                raise ValueError(f"node {index} needs a weight for each of {count} morph targets")
        if (skin := node.get("skin")) is not None:
            if skin not in read_skins:
                read_skins[skin] = _skin(header, accessors, skin)
            skins[index] = read_skins[skin]
    matrices, properties = read_transforms(nodes, strict=True)
    clips = read_clips(header, accessors, weights)
    return Rig(parents, generations, matrices, properties, weights, skins, clips)


def read_binding(
    primitive: GltfObject, nodes: list[int], vertices: int, rig: Rig, accessors: Accessors
) -> RigBinding:
    """The binding of a primitive that `nodes` show."""

    def per_vertex(index: int, width: int) -> Floats:
        return accessors.floats(index, width, vertices)

    attributes, influences = primitive["attributes"], None
    joint_counts = [len(rig.skins[node].joints) for node in nodes if node in rig.skins]
    if joint_counts and "JOINTS_0" in attributes:
        sets = list(itertools.takewhile(lambda n: f"JOINTS_{n}" in attributes, itertools.count()))
        joints, weights = (
            np.hstack([per_vertex(attributes[f"{name}_{n}"], 4) for n in sets])
            for name in ("JOINTS", "WEIGHTS")
        )
        influences = _influences(joints.astype(np.int32), weights, min(joint_counts))

    targets = {}
    if primitive.get("targets"):
        weighted = _ever_weighted(rig, nodes)
        for index, target in enumerate(primitive["targets"]):
            if weighted[index] and ("POSITION" in target or "NORMAL" in target):
                positions, normals = (
                    per_vertex(target[name], 3) if name in target else None
                    for name in ("POSITION", "NORMAL")
                )
                positions = np.zeros((vertices, 3), np.float32) if positions is None else positions
                targets[index] = AuthoredTarget(positions, normals)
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


def _skin(header: GltfObject, accessors: Accessors, index: int) -> Skin:
    skin = entry(header.get("skins", []), index, "skin")
    joints = skin["joints"]
    for joint in joints:
        entry(header["nodes"], joint, "node")
    inverse_binds: Floats = np.tile(np.eye(4), (len(joints), 1, 1))
    if "inverseBindMatrices" in skin:
        inverse_binds = accessors.floats(skin["inverseBindMatrices"], 16).reshape(-1, 4, 4).mT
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


def _ever_weighted(rig: Rig, nodes: list[int]) -> list[bool]:
    """For each morph target, whether it shows on any of `nodes`, at rest or in a clip."""
    shown = set(nodes)
    rows = [rig.weights[node] != 0 for node in nodes] + [
        channel.values.any(axis=(0, 1))
        for clip in rig.clips.values()
        for channel in clip.channels
        if channel.path == "weights" and channel.node in shown
    ]
    return [bool(weighted) for weighted in np.any(rows, axis=0)]
