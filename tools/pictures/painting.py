"""A painted view from several sides, a painted unwrap, segments, tint and spread."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from PIL import Image

import realtime_style as rs
from realtime_style.core.resources import find_input
from tools.pictures.sheets import PAPER, save_sheet

SIDE = 420
COLOURS = [(214, 60, 48), (240, 180, 40), (40, 120, 200), (60, 160, 90), (150, 80, 170)]


def view(scene: rs.Scene, style: rs.Style, camera: dict[str, Any], **look: Any) -> Image.Image:
    settings = rs.BlitSettings(background=PAPER, **look)
    with rs.Renderer((SIDE, SIDE)) as renderer:
        frame = renderer.render(scene, rs.Camera.orbit(scene, **camera), style, settings)
        return Image.fromarray(frame.read())


def on_paper(path: Path) -> Image.Image:
    picture = Image.open(path).convert("RGBA").resize((SIDE, SIDE), Image.Resampling.LANCZOS)
    return Image.alpha_composite(Image.new("RGBA", picture.size, PAPER), picture)


def paintings(folder: Path) -> dict[str, Image.Image]:
    """A sphere's rendering stands in for the artist's painting."""
    octopus, camera = rs.load_scene("octopus"), {"yaw": 15, "pitch": 10}
    path = folder / "view.png"
    rs.write_template(path, octopus, size=(SIDE, SIDE), **camera)
    pictures = {"template": on_paper(path)}
    rs.render_still(octopus, rs.load_style("oil"), path, size=(SIDE, SIDE), **camera)
    pictures["painted over"] = on_paper(path)
    for turn in (-40, 180):
        turned = {**camera, "yaw": 15 + turn}
        pictures[f"turned {abs(turn)} degrees"] = view(octopus, rs.load_style(path), turned)

    teapot, path = rs.load_scene("teapot"), folder / "unwrap.png"
    rs.write_template(path, teapot, kind="unwrap", size=(1024, 1024))
    pictures["template --kind unwrap"] = on_paper(path)
    hatching = np.asarray(Image.open(find_input("pencil", "styles")).crop((250, 250, 550, 550)))
    Image.fromarray(np.pad(hatching, ((0, 724), (0, 724), (0, 0)), "symmetric")).save(path)
    pictures["painted"] = on_paper(path)
    close = {"pitch": 20, "zoom": 1.7}
    pictures["texture mapping"] = view(teapot, rs.load_style(path), close, method="matcap")
    pictures["chunks, --appearance 0.3"] = view(teapot, rs.load_style(path), close, appearance=0.3)
    return pictures


def segments() -> dict[str, Image.Image]:
    teapot, camera = rs.load_scene("teapot"), {"yaw": 15, "pitch": 20}
    names = ("oil", "ink", "clay", "pencil", "watercolour", "charcoal")
    styles = [rs.load_style(name) for name in names]
    mixed = rs.mix_styles(styles[0], {k: styles[k % 6] for k in range(len(teapot.segments))})
    coloured = trimesh.load_scene(find_input("teapot", "meshes"))
    for index, mesh in enumerate(coloured.geometry.values()):
        mesh.visual = trimesh.visual.ColorVisuals(mesh, vertex_colors=COLOURS[index % 5])
    return {
        "charcoal": view(teapot, styles[5], camera),
        "a style for each object": view(teapot, mixed, camera),
        "charcoal, --tint 1": view(rs.load_scene(coloured), styles[5], camera, tint=1),
    }


def spread() -> dict[str, Image.Image]:
    cube, camera = rs.load_scene(trimesh.creation.box()), {"yaw": 22, "pitch": 18, "zoom": 1.05}
    style = rs.load_style("watercolour")
    return {
        "--motion screen": view(cube, style, camera, motion="screen"),
        "defaults": view(cube, style, camera),
        "--spread 1": view(cube, style, camera, spread=1),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        save_sheet("painting", paintings(Path(folder)), 4, 40)
    save_sheet("segments", segments(), 3, 40)
    save_sheet("spread", spread(), 3, 40)
