"""A close-up of StyleBlit's seams, and the same once refined."""

from PIL import Image

import realtime_style as rs
from tools.pictures.sheets import PAPER, save_sheet

SIZE, CROP, ZOOM = (1280, 720), (560, 230, 780, 450), 2


def main() -> None:
    scene, style, pictures = rs.load_scene("teapot"), rs.load_style("ink"), {}
    camera = rs.Camera.orbit(scene, yaw=20, pitch=15, zoom=1.3)
    with rs.Renderer(SIZE) as renderer:
        for label, refine in {"StyleBlit": 0, "4 iterations": 4, "16 iterations": 16}.items():
            method = "patchmatch" if refine else "blit"
            look = rs.BlitSettings(method=method, refine=refine, background=PAPER)
            crop = Image.fromarray(renderer.render(scene, camera, style, look).read()).crop(CROP)
            pictures[label] = crop.resize((ZOOM * crop.width,) * 2, Image.Resampling.NEAREST)
    save_sheet("refine", pictures, 3, 40)
