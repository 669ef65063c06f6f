"""The picture of docs/guide-images.md: normals from a renderer, and labels drawn as shapes."""

import numpy as np
import trimesh
from PIL import Image, ImageDraw

import realtime_style as rs
from realtime_style.styles.guide_images.style import load_guided_style
from realtime_style.styles.style import model_style
from tools.pictures.sheets import PAPER, save_sheet

SIDE = 300
SIZE = (SIDE, SIDE)
SKY, HILL, SUN = "#9cc7e8", "#4f8f55", "#f2c53d"


def main() -> None:
    pictures = {}
    with rs.Renderer(SIZE) as renderer:
        for kind, (painting, source, target) in {
            "normals": _normals(renderer),
            "labels": _labels(),
        }.items():
            style = load_guided_style(painting, source)
            frame = renderer.synthesize(style, target, rs.BlitSettings(background=PAPER))
            pictures |= {
                f"painting, for {kind}": _on_paper(painting),
                f"source {kind}": _on_paper(source),
                f"target {kind}": _on_paper(target),
                f"result of {kind}": _on_paper(Image.fromarray(frame.read())),
            }
    save_sheet("guides", pictures, columns=4, caption=30)


def _normals(renderer: rs.Renderer) -> list[Image.Image]:
    """A painted sphere, and the normal passes of a sphere and a model."""
    ball, octopus = rs.load_scene(trimesh.creation.icosphere(5)), rs.load_scene("octopus")
    style, pictures = rs.load_style("oil"), []
    for scene in (ball, octopus):
        camera = rs.Camera.orbit(scene, orthographic=True)
        frame = renderer.render(scene, camera, style, rs.BlitSettings(method="matcap"))
        if scene is ball:
            pictures.append(Image.fromarray(frame.read()))
        channels = np.dstack([frame.read_guide("normal") / 2 + 0.5, frame.read_guide("mask")])
        pictures.append(Image.fromarray(np.rint(channels * 255).astype(np.uint8)))
    return pictures


def _labels() -> list[Image.Image]:
    """Three swatches from the built-in spheres, their labels, and a landscape in those labels."""
    painting, source, target = (Image.new("RGB", SIZE, SKY) for _ in range(3))
    swatches = {SKY: ("watercolour", 0.45), HILL: ("pencil", 0.58), SUN: ("oil", 0.2)}
    for row, (label, (name, top)) in enumerate(swatches.items()):
        sphere = model_style(rs.load_style(name)).picture().resize((3 * SIDE, 3 * SIDE))
        x, y = SIDE, int(top * 3 * SIDE)
        painting.paste(sphere.crop((x, y, x + SIDE, y + SIDE // 3)), (0, row * SIDE // 3))
        source.paste(label, (0, row * SIDE // 3, SIDE, (row + 1) * SIDE // 3))
    pen = ImageDraw.Draw(target)
    pen.circle((195, 115), 70, SUN)
    ridge = [(x, 200 + 35 * np.sin(x / 38 + 2.5) - 10 * np.sin(x / 13)) for x in range(SIDE + 1)]
    pen.polygon([*ridge, SIZE, (0, SIDE)], HILL)
    return [painting, source, target]


def _on_paper(picture: Image.Image) -> Image.Image:
    return Image.alpha_composite(Image.new("RGBA", SIZE, PAPER), picture.convert("RGBA"))


if __name__ == "__main__":
    main()
