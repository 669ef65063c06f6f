"""A flat-faced model and a smooth one, with and without outlines."""

import trimesh
from PIL import Image

import realtime_style as rs
from tools.pictures.sheets import PAPER, save_sheet

SIDE = 380
WIDTHS = {"pencil": 3, "watercolour": 2.5, "charcoal": 5}


def tower() -> trimesh.Trimesh:
    """Steps, whose parallel faces get the same paint and are hard to tell apart."""
    parts = [
        trimesh.creation.box((side, 0.3, side)).apply_translation((0, 0.3 * level, 0))
        for level, side in enumerate((2, 1.5, 1))
    ]
    keep = trimesh.creation.box((0.5, 1, 0.5)).apply_translation((0, 1.25, 0))
    return trimesh.util.concatenate([*parts, keep])


def main() -> None:
    steps, teapot = rs.load_scene(tower()), rs.load_scene("teapot")
    pictures = {}
    with rs.Renderer((SIDE, SIDE)) as renderer:
        for lined in (False, True):
            for scene, (name, width) in zip((steps, teapot, steps), WIDTHS.items(), strict=True):
                camera = rs.Camera.orbit(scene, yaw=60 if scene is steps else 15, pitch=25)
                settings = rs.BlitSettings(outline=width * lined, background=PAPER)
                frame = renderer.render(scene, camera, rs.load_style(name), settings)
                label = f"{name}, --outline {width}" if lined else name
                pictures[label] = Image.fromarray(frame.read())
    save_sheet("outlines", pictures, 3, 36)
