"""Time frames of many models: Python's share of them, models out of view, and clip times.

    python -m tools.crowds [ANIMATED_MODEL]

Python's share is the time to make the models and call `render_models`, less the driver's work.
It is measured with the draw calls left out, in which a software driver shades vertices, and then
with the uploads and clears left out too.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from unittest import mock

import moderngl
import numpy as np
import trimesh
from pyrr import matrix44
from trimesh.transformations import translation_matrix

import realtime_style as rs
from realtime_style.core.arrays import Floats
from realtime_style.gpu.device import Device
from realtime_style.render.renderer import workspace_of

SIZE = (1280, 720)
COUNT = 200
ROUNDS = 201
CAMERA = rs.Camera.from_matrices(
    translation_matrix((0, 0, -25)),
    matrix44.create_perspective_projection(30, SIZE[0] / SIZE[1], 1, 100).T,
)
Cases = dict[str, Callable[[], object]]


def grid(count: int, columns: int, scale: float = 1) -> Floats:
    """Model matrices that fill the view. They move a little with each call."""
    rows, places = np.divmod(np.arange(count), columns)
    matrices = np.tile(np.diag([scale, scale, scale, 1.0]), (count, 1, 1))
    matrices[:, :2, 3] = np.column_stack([places - (columns - 1) / 2, rows - rows[-1] / 2])
    matrices[:, :2, 3] *= 20 / columns + 0.01 * np.sin(time.perf_counter())
    return matrices


def report(renderer: rs.Renderer, title: str, cases: Cases, *, finish: bool) -> None:
    """Print the median time of each case. They take turns, after a round that uploads.

    With `finish` it is the time until the driver has finished, and otherwise this thread's own.
    """
    clock = time.perf_counter if finish else time.thread_time
    ctx = workspace_of(renderer).device.ctx
    seconds: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(1 + ROUNDS):
        for name, case in cases.items():
            start = clock()
            case()
            if finish:
                ctx.finish()
            seconds[name].append(clock() - start)
            ctx.finish()
    print(title)
    for name, each in seconds.items():
        print(f"  {name:44} {statistics.median(each[1:]) * 1000:6.2f} ms")


def python_cases(renderer: rs.Renderer) -> Cases:
    styles = [rs.load_style(name) for name in ("oil", "ink", "clay", "watercolour")]
    rings = (trimesh.creation.torus(0.3, 0.1 + i / 2000, 16, 8) for i in range(COUNT))
    scenes = [rs.load_scene(ring) for ring in rings]

    def frame(kinds: int, count: int = COUNT, hidden: int = 0) -> None:
        matrices = grid(count + hidden, 20)
        matrices[count:, 0, 3] += 100
        models = [
            rs.Model(scenes[index % kinds], styles[index % 4], transforms=matrix)
            for index, matrix in enumerate(matrices)
        ]
        renderer.render_models(models, CAMERA)

    return {
        f"{COUNT} moving models of {COUNT} scenes": partial(frame, COUNT),
        f"{COUNT} moving models of 8 scenes": partial(frame, 8),
        "4 models": partial(frame, COUNT, 4),
        "4 models, and 100 out of view": partial(frame, COUNT, 4, 100),
    }


def clip_cases(renderer: rs.Renderer, scene: rs.Scene) -> Cases:
    style = rs.load_style("oil")
    matrices = grid(30, 8, 1.2 / scene.radius) @ translation_matrix(np.negative(scene.center))

    def frame(delay: float) -> None:
        times = time.perf_counter() + delay * np.arange(len(matrices))
        renderer.render_models([rs.Model(scene, style, transforms=matrices, time=times)], CAMERA)

    return {"30 copies in step": partial(frame, 0), "30 copies apart": partial(frame, 0.1)}


def without(owner: type, *methods: str) -> AbstractContextManager[object]:
    return mock.patch.multiple(owner, **dict.fromkeys(methods, lambda *_: None))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("animated", nargs="?", help="a glTF file with a clip")
    animated = parser.parse_args().animated
    with rs.Renderer(SIZE) as renderer:
        cases = python_cases(renderer)
        with without(moderngl.VertexArray, "render"):
            report(renderer, "In 4 styles, without draw calls", cases, finish=False)
            with (
                without(moderngl.Buffer, "orphan", "write"),
                without(Device, "clear_colour", "clear_depth"),
            ):
                report(renderer, "Without uploads and clears too", cases, finish=False)
        if animated:
            report(
                renderer, "Whole frames", clip_cases(renderer, rs.load_scene(animated)), finish=True
            )


if __name__ == "__main__":
    main()
