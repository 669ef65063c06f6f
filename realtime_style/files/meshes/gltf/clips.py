"""A glTF file's animations, as keyframes."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.files.meshes.gltf.accessors import Accessors
from realtime_style.files.meshes.gltf.header import (
    IDENTITY,
    MALFORMED,
    NODE_DEFAULTS,
    GltfObject,
    entry,
    fault_of,
)

_WIDTHS = {name: len(default) for name, default in NODE_DEFAULTS.items()}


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


def clip_names(header: GltfObject) -> list[str]:
    """A distinct name for each animation. An invented name never takes one that the file gives."""
    animations = header.get("animations") or []
    given = [clip.get("name") if isinstance(clip, dict) else None for clip in animations]
    names: list[str] = []
    for index, name in enumerate(given):
        if not isinstance(name, str) or not name or name in names:
            stem = str(name or f"clip {index}")
            choices = itertools.chain([stem], (f"{stem} ({n})" for n in itertools.count(2)))
            name = next(choice for choice in choices if choice not in names and choice not in given)
        names.append(name)
    return names


def read_clips(
    header: GltfObject, accessors: Accessors, weights: Mapping[int, Floats]
) -> dict[str, AuthoredClip]:
    """Every clip by name; a broken one affects no other. `weights` are the nodes' morph weights."""

    @cache  # channels mostly share their times
    def key_times(index: int) -> Floats:
        times = accessors.floats(index, 1)[:, 0].astype(np.float64)
        if not times.size or (np.diff(times) < 0).any():
            raise ValueError(f"the key times in accessor {index} are missing or out of order")
        return times

    clips = {}
    for index, name in enumerate(clip_names(header)):
        try:
            animation = header["animations"][index]
            clips[name] = AuthoredClip(_channels(animation, header, accessors, key_times, weights))
        except MALFORMED as error:
            clips[name] = AuthoredClip([], fault_of(error))
    return clips


def _channels(
    animation: GltfObject,
    header: GltfObject,
    accessors: Accessors,
    key_times: Callable[[int], Floats],
    weights: Mapping[int, Floats],
) -> list[AnimationChannel]:
    channels = []
    for channel in animation["channels"]:
        node, path = channel["target"].get("node"), channel["target"]["path"]
        if node is None or path not in (*_WIDTHS, "weights"):
            continue  # an extension's, such as a material's colour
        matrix = entry(header["nodes"], node, "node").get("matrix", IDENTITY)
        if path != "weights" and matrix != IDENTITY:
            raise ValueError(f"it moves node {node}, which is placed by a matrix")
        if path == "weights" and node not in weights:
            continue
        sampler = entry(animation["samplers"], channel["sampler"], "sampler")
        interpolation = sampler.get("interpolation", "LINEAR")
        if interpolation not in ("STEP", "LINEAR", "CUBICSPLINE"):
            raise ValueError(f"{interpolation!r} is not an interpolation")
        times = key_times(sampler["input"])
        values = accessors.floats(sampler["output"], _WIDTHS.get(path, 1))
        parts = 3 if interpolation == "CUBICSPLINE" else 1
        width = _WIDTHS.get(path) or len(weights[node])
        if values.size != len(times) * parts * width:
            raise ValueError(
                f"the {len(times)} {path} keys of node {node} need "
                f"{len(times) * parts * width} numbers, not {values.size}"
            )
        channels.append(
            AnimationChannel(node, path, interpolation, times, values.reshape(-1, parts, width))
        )
    return channels
