"""Render the pictures of the README and the manual: `python -m tools.gallery`."""

from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw

import realtime_style as rs
from realtime_style.resources import find_input

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "pictures"
PAPER = "#f7f3ea"
VIEWS: dict[str, dict[str, Any]] = {
    "octopus": {"yaw": 15, "pitch": 10},
    "teapot": {"yaw": 15, "pitch": 20},
    "shell": {"yaw": -10, "pitch": 15},
}
STYLES = {
    "oil": "octopus",
    "watercolour": "teapot",
    "ink": "shell",
    "pencil": "teapot",
    "charcoal": "octopus",
    "clay": "shell",
    "pixel": "octopus",
}
LOOKS: dict[str, dict[str, Any]] = {
    "defaults": {},
    "--method matcap": {"method": "matcap"},
    "--threshold 8": {"threshold": 8},
    "--threshold 64": {"threshold": 64},
    "--exemplar-size 250": {"exemplar_size": 250},
    "--exemplar-size 1000": {"exemplar_size": 1000},
    "--blend-radius 6": {"blend_radius": 6},
    "--threshold 64 --detail-sigma 4": {"threshold": 64, "detail_sigma": 4},
}


def painting(mesh: str, style: str, side: int, **look: Any) -> Image.Image:
    scene, settings = rs.load_scene(mesh), rs.BlitSettings(background=PAPER, **look)
    with rs.Renderer((side, side)) as renderer:
        camera = rs.Camera.orbit(scene, **VIEWS[mesh])
        return Image.fromarray(
            renderer.render(scene, camera, rs.load_style(style), settings).read()
        )


def with_sphere(style: str, side: int) -> Image.Image:
    """A model, with the sphere that painted it in the corner."""
    picture = painting(STYLES[style], style, side)
    resampling = Image.Resampling.NEAREST if style == "pixel" else Image.Resampling.LANCZOS
    sphere = Image.open(find_input(style, "styles")).resize((side // 5,) * 2, resampling)
    top = side * 7 // 10 if STYLES[style] == "shell" else side // 60  # clear of the spire
    picture.alpha_composite(sphere, (side // 60, top))
    return picture


def save_sheet(name: str, pictures: dict[str, Image.Image], columns: int, caption: int) -> None:
    width, height = next(iter(pictures.values())).size
    rows = -(-len(pictures) // columns)
    sheet = Image.new("RGB", (columns * width, rows * (height + caption)), PAPER)
    for index, (label, picture) in enumerate(pictures.items()):
        x, y = index % columns * width, index // columns * (height + caption)
        sheet.paste(picture, (x, y))
        if caption:
            middle = (x + width / 2, y + height + caption / 2)
            ImageDraw.Draw(sheet).text(middle, label, "#333", anchor="mm", font_size=caption / 2)
    sheet.save(FOLDER / f"{name}.jpg", quality=88, subsampling=0)


def main() -> None:
    save_sheet("title", {style: with_sphere(style, 720) for style in list(STYLES)[:3]}, 3, 0)
    save_sheet("styles", {style: with_sphere(style, 500) for style in STYLES}, 4, 44)
    face = (330, 160, 770, 600)
    crops = {name: painting("octopus", "oil", 1080, **it).crop(face) for name, it in LOOKS.items()}
    save_sheet("settings", crops, 4, 44)


if __name__ == "__main__":
    main()
