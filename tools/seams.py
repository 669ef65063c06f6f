"""The seam error by iteration of alignment, and what alignment costs.

python -m tools.seams [MESH] [STYLE] [--exemplar-size N]
"""

import argparse
from dataclasses import replace
from unittest.mock import patch

import realtime_style as rs
from realtime_style.render.passes.align import AlignPass
from realtime_style.styles.baked import MARGIN
from realtime_style.styles.spheres.baking import resample, vote_reach
from realtime_style.styles.spheres.style import Sphere
from tests.reference.seams import seam_error
from tools.bricks import brick_sphere
from tools.stability import cost, motions, persistence

ITERATIONS = (0, 1, 2, 4, 8, 16)


def errors(renderer: rs.Renderer, scene: rs.Scene, style: Sphere, look: rs.BlitSettings) -> str:
    diameter = int(look.exemplar_size or 0)
    paint = resample(style, diameter, pixel_art=False)[MARGIN:-MARGIN, MARGIN:-MARGIN]
    camera, reach = rs.Camera.orbit(scene, pitch=20), vote_reach(look.threshold, diameter)
    figures = []
    for count in ITERATIONS:
        frame = renderer.render(scene, camera, style, replace(look, align=count))
        figures.append(
            seam_error(frame.read_source_coords(), frame.read_guide("segment"), paint, reach)
        )
    return " | ".join(f"{figure:.2f}" for figure in figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", nargs="?", default="teapot")
    parser.add_argument("style", nargs="?", help="by default a generated sphere of bricks")
    parser.add_argument("--exemplar-size", type=int, default=512)
    options = parser.parse_args()
    scene, style = rs.load_scene(options.mesh), rs.load_style(options.style or brick_sphere())
    assert isinstance(style, Sphere)
    stable = rs.BlitSettings(exemplar_size=options.exemplar_size)
    with rs.Renderer((1920, 1080)) as renderer:
        print("| align |", " | ".join(map(str, ITERATIONS)), "|")
        print("| --- |" + " --: |" * len(ITERATIONS))
        for look in (replace(stable, motion="screen"), stable):
            print(f"| {look.motion} | {errors(renderer, scene, style, look)} |")
            with patch.object(AlignPass, "snap"):
                print(f"| {look.motion}, steps alone | {errors(renderer, scene, style, look)} |")
        plain, aligned = (
            next(iter(motions(renderer, scene, style, replace(stable, align=count)).values()))
            for count in (0, 4)
        )
        print(
            f"\nalign=4 under stable motion takes {cost(aligned, plain):.2f} times as long; over a "
            f"turn of 1 degree, persistence is {persistence(aligned):.2f}, not "
            f"{persistence(plain):.2f}"
        )


if __name__ == "__main__":
    main()
