"""`paint` and `strokes` on a generated photo, with built-in spheres as the paintings."""

from PIL import Image

import realtime_style as rs
from realtime_style.core.resources import find_input
from tools.pictures.sheets import save_sheet
from tools.pictures.transfer import SIZE, generated_photo


def painting(name: str) -> Image.Image:
    sphere = Image.open(find_input(name, "styles")).resize((620, 620), Image.Resampling.LANCZOS)
    left, top = ((620 - side) // 2 for side in SIZE)
    return sphere.crop((left, top, left + SIZE[0], top + SIZE[1])).convert("RGB")


def main() -> None:
    photo, oil, ink, stages = generated_photo(), painting("oil"), painting("ink"), {}
    result = rs.paint(photo, oil, on_stage=stages.__setitem__)
    pictures = {
        "the painting, with the picked samples": stages["samples"],
        "the result": result,
        "--chroma 1 --direction photo": rs.paint(
            photo, oil, rs.PaintSettings(chroma=1, direction="photo")
        ),
        "the photo's regions and cells": stages["cells"],
        "--tone region --direction main": rs.paint(
            photo, oil, rs.PaintSettings(tone="region", direction="main")
        ),
        "an ink drawing, --direction 40": rs.paint(photo, ink, rs.PaintSettings(direction=40)),
    }
    images = {name: Image.fromarray(pixels) for name, pixels in pictures.items()}
    save_sheet("paint", images, 3, 36)

    result = rs.strokes(photo, oil, on_stage=stages.__setitem__)
    line = rs.PaintSample(painting=ink)
    pictures = {
        "the painting, with the picked samples": stages["samples"],
        "the result": result,
        "outlines from an ink drawing": rs.strokes(photo, oil, outlines=[line]),
        "the photo's empty strokes": stages["strokes"],
        "--colour none": rs.strokes(photo, oil, rs.StrokeSettings(colour="none")),
        "an ink drawing, --colour region": rs.strokes(
            photo, ink, rs.StrokeSettings(colour="region")
        ),
    }
    images = {name: Image.fromarray(pixels) for name, pixels in pictures.items()}
    save_sheet("strokes", images, 3, 36)
