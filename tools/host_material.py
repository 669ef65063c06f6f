"""How well strokes stay on a mesh in a host's shader, and what they cost over a bare MatCap.

python -m tools.host_material [MESH] [STYLE] [--clip NAME] [--size WxH]
"""

import argparse
import statistics
import time
from collections.abc import Callable

import moderngl
import numpy as np
from pyrr import matrix44
from trimesh.transformations import rotation_matrix, translation_matrix

import realtime_style as rs
from realtime_style.core.arrays import Floats
from realtime_style.core.checks import size_from_text
from realtime_style.gpu.context import create_context
from tools import stability
from tools.plain_host import PAINT, PAINT_BY_MATRIX, REST, PlainHost, posed

CALLS = {"three arguments": PAINT, "with the matrix": PAINT_BY_MATRIX}
MATCAP = "textureLod(rs_paint_texture, normalize(view_normal).xy * 0.5 + 0.5, 0.0)"


def matrices(
    scene: rs.Scene, size: tuple[int, int], yaw: float = 60, zoom: float = 1
) -> tuple[Floats, Floats]:
    """The view and the projection that frame `scene`."""
    turn = rotation_matrix(np.radians(-yaw), (0, 1, 0)) @ translation_matrix(
        np.negative(scene.center)
    )
    planes = 2 * scene.radius, 6 * scene.radius
    projection = matrix44.create_perspective_projection(30, size[0] / size[1], *planes).T
    view = translation_matrix((0, 0, -3.86 * scene.radius)) @ turn
    return view, np.diag([zoom, zoom, 1, 1]) @ projection


def persistence(
    host: PlainHost, scene: rs.Scene, style: rs.Style, *, yaw: float = 0, seconds: float = 0
) -> dict[str, float]:
    """Over one step, for our renderer and for each call. The host's rest positions serve all."""
    settings = rs.BlitSettings(
        method="material", antialias=False, exemplar_size=host.size[1] * 42 // 100
    )
    host.set_bundle(rs.bake_style(style, settings))
    marks: dict[str, list[stability.Marks]] = {name: [] for name in ("our renderer", *CALLS)}
    with rs.Renderer(host.size, ctx=host.ctx) as renderer:
        for step in (0, 1):
            camera, now = matrices(scene, host.size, 60 + step * yaw), 0.3 + step * seconds
            frame = renderer.render(
                scene, rs.Camera.from_matrices(*camera), style, settings, time=now
            )
            mesh = posed(scene, now)
            pictures = [
                frame.read(),
                *(host.picture(mesh, *camera, call) for call in CALLS.values()),
            ]
            rest = host.picture(mesh, *camera, REST)
            for found, picture in zip(marks.values(), pictures, strict=True):
                found.append(stability.marks_in(picture, rest[..., 3] > 0, rest[..., :3]))
    return {name: stability.correlation(*pair) for name, pair in marks.items()}


def cost(host: PlainHost, scene: rs.Scene, zoom: float, clock: Callable[[], float]) -> list[float]:
    """For each call, the median ratio of its frame's time to a MatCap's, taken in turn."""
    camera, mesh = matrices(scene, host.size, zoom=zoom), posed(scene)
    bare, *calls = (host.prepare(mesh, *camera, colour) for colour in (MATCAP, *CALLS.values()))

    def seconds(model: moderngl.VertexArray) -> float:
        start = clock()
        host.clear()
        host.ctx.enable(moderngl.CULL_FACE)
        model.render()
        host.ctx.finish()
        return clock() - start

    return [statistics.median(seconds(call) / seconds(bare) for _ in range(9)) for call in calls]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", nargs="?", default="shell", help="of one object, with no morphs")
    parser.add_argument("style", nargs="?", default="oil")
    parser.add_argument("--clip", default=0)
    parser.add_argument("--size", type=size_from_text, default=(1920, 1080))
    parser.add_argument("--cpu-time", action="store_true", help="for llvmpipe on a busy machine")
    options = parser.parse_args()
    scene, style = rs.load_scene(options.mesh, clip=options.clip), rs.load_style(options.style)
    ctx = create_context()
    ctx.gc_mode = "auto"
    steps = {"turn, 1 degree": {"yaw": 1}}
    if scene.clip is not None:
        steps["clip, 1/60 s"] = {"seconds": 1 / 60}
    print(f"| | our renderer | {' | '.join(CALLS)} |\n| --- | --: | --: | --: |")
    for name, step in steps.items():
        figures = persistence(PlainHost(ctx, options.size), scene, style, **step).values()
        print("| {} | {:.2f} | {:.2f} | {:.2f} |".format(name, *figures))
    host = PlainHost(ctx, options.size, dtype="f1")
    host.set_bundle(rs.bake_style(style))
    clock = time.process_time if options.cpu_time else time.perf_counter
    for name, zoom in (("framed", 1), ("close up", 4)):
        print("| cost, {} | | {:.1f}x | {:.1f}x |".format(name, *cost(host, scene, zoom, clock)))


if __name__ == "__main__":
    main()
