"""Textures on a generated photo, the stages of that, and the grains on a frame."""

import numpy as np
from PIL import Image

import realtime_style as rs
from realtime_style.core.resources import find_input
from tools.pictures.sheets import save_sheet
from tools.pictures.transfer import SIZE, generated_photo


def main() -> None:
    textures()
    grains()


def textures() -> None:
    photo, stages = generated_photo(), {}
    strokes = Image.open(find_input("oil", "styles")).resize((700, 700), Image.Resampling.LANCZOS)
    strokes = strokes.crop((125, 200, 575, 500)).convert("RGB")
    whole = rs.augment(photo, strokes, on_stage=stages.__setitem__)
    teapot = rs.TextureRegion(rs.grab_cut(photo, rectangle=(50, 40, 350, 230)), texture=strokes)
    pictures = {
        "the photo": np.asarray(photo),
        "the texture": np.asarray(strokes),
        "the result": whole,
        "orientation": stages["orientation"],
        "the synthesized texture": stages["texture"],
        "canvas, and a region from GrabCut": rs.augment(photo, "canvas", regions=[teapot]),
    }
    images = {name: Image.fromarray(pixels) for name, pixels in pictures.items()}
    save_sheet("augment", images, 3, 36)


def grains() -> None:
    scene, pictures = rs.load_scene("teapot"), {}
    camera = rs.Camera.orbit(scene, yaw=15, pitch=15, zoom=1.25)
    with rs.Renderer(SIZE) as renderer:
        for grain, style in {"canvas": "oil", "paper": "watercolour", "film": "clay"}.items():
            settings = rs.BlitSettings(grain=grain, background="#e8dfca")
            frame = renderer.render(scene, camera, rs.load_style(style), settings)
            pictures[f"--grain {grain}"] = Image.fromarray(frame.read())
    save_sheet("grain", pictures, 3, 36)
