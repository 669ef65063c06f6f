"""A smoothly shaded render in place of a photo, with a built-in sphere as the painting."""

import numpy as np
from PIL import Image

import realtime_style as rs
from realtime_style.styles.style import model_style
from tools.pictures.sheets import save_sheet

SIZE = (450, 300)


def generated_photo() -> Image.Image:
    scene = rs.load_scene("teapot")
    clay = model_style(rs.load_style("clay")).picture().resize((12, 12), Image.Resampling.BOX)
    smooth = rs.load_style(
        clay.resize((256, 256), Image.Resampling.BICUBIC), circle=(128, 128, 128)
    )
    with rs.Renderer(SIZE) as renderer:
        camera = rs.Camera.orbit(scene, yaw=15, pitch=15, zoom=1.25)
        frame = renderer.render(scene, camera, smooth, rs.BlitSettings(method="matcap"))
        model = Image.fromarray(frame.read())
    sky = np.linspace((250, 220, 130, 255), (40, 70, 120, 255), SIZE[1])[:, None].repeat(SIZE[0], 1)
    return Image.alpha_composite(Image.fromarray(sky.astype(np.uint8)), model)


def main() -> None:
    photo = generated_photo()
    sphere = (
        model_style(rs.load_style("oil")).picture().resize((560, 560), Image.Resampling.LANCZOS)
    )
    painting = sphere.crop((55, 130, 505, 430)).convert("RGB")
    looks = {
        "the paper's defaults": rs.TransferSettings(),
        "--alpha 0.1 --patch-size 5": rs.TransferSettings(alpha=0.1, patch_size=5),
        "--alpha 2": rs.TransferSettings(alpha=2),
        "--adaptive": rs.TransferSettings(adaptive=True),
    }
    results = {
        label: Image.fromarray(rs.transfer(photo, painting, look).pixels)
        for label, look in looks.items()
    }
    save_sheet("transfer", {"the photo": photo, "the painting": painting, **results}, 3, 36)
