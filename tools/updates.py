"""What a vertex update repaints and what it costs, beside loading the mesh again.

python -m tools.updates [MESH] [STYLE]

The mesh gets a small bump that is 1% of its radius high, or a wave that moves every vertex.
"""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import scipy
import trimesh

import realtime_style as rs
from realtime_style.core.resources import find_input

SIZE = (1920, 1080)
ROUNDS = 5
MARGIN = 8  # pixels round the bump that count as moved, since the vote reads neighbours


def main(name: str = "shell", style_name: str = "oil") -> None:
    source = trimesh.load_mesh(find_input(name, "meshes"))
    rest, style = np.array(source.vertices), rs.load_style(style_name)

    def load(points: np.ndarray) -> rs.Scene:
        return rs.load_scene(trimesh.Trimesh(points, source.faces, process=False))

    still, scene = load(rest), load(rest)
    radius, camera = still.radius, rs.Camera.orbit(still)
    gaps = np.linalg.norm(rest - rest[rest[:, 2].argmax()], axis=1) / radius
    heights = {
        "bump": np.maximum(1 - (gaps / 0.15) ** 2, 0) ** 2,
        "wave": np.sin(8 * rest[:, 1] / radius),
    }
    print(f"{still.triangle_count:,} triangles; costs are in still frames, and include drawing")
    print("| change | by | unmoved pixels repainted | cost |\n| --- | --- | --: | --: |")
    with rs.Renderer(SIZE) as renderer:

        def draw(shown: rs.Scene) -> rs.Frame:
            return renderer.render(shown, camera, style)

        def update(points: np.ndarray) -> rs.Scene:
            scene.update_vertices(points)
            return scene

        def seconds(make: Callable[..., rs.Scene], points: np.ndarray) -> float:
            start = time.perf_counter()
            draw(make(points)).texture.ctx.finish()
            return time.perf_counter() - start

        frame = draw(still)
        before, normals, mask = frame.read(), frame.read_guide("normal"), frame.read_guide("mask")
        for change, height in heights.items():
            points = rest + np.outer(height, (0, 0, 0.01 * radius))
            turned = (draw(update(points)).read_guide("normal") != normals).any(axis=2)
            unmoved = mask & ~scipy.ndimage.maximum_filter(turned, 2 * MARGIN + 1)
            for way, make in (("update", update), ("reload", load)):
                repainted = (draw(make(points)).read() != before).any(axis=2)[unmoved]
                cost = statistics.median(
                    seconds(make, points) / seconds(lambda _: still, rest) for _ in range(ROUNDS)
                )
                share = f"{repainted.mean():.2%}" if change == "bump" else ""
                print(f"| {change} | {way} | {share} | {cost:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
