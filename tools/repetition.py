"""How much strokes repeat on the face of a cube: `python -m tools.repetition [STYLE]`.

Autocorrelation misses a stroke that recurs at random places, so copies are counted too.
"""

import argparse
from typing import Any

import numpy as np
import trimesh
from PIL import Image
from scipy import ndimage, signal

import realtime_style as rs
from realtime_style.bench.measure import LiteralBlit
from realtime_style.core.arrays import Floats, Pixels
from realtime_style.gpu.objects import read_texture
from realtime_style.render.frame import state_of
from realtime_style.render.renderer import workspace_of

PATCH = 24  # pixels: about a stroke
ALIKE = 0.7  # the correlation from which two patches show the same stroke
LOOKS: dict[str, dict[str, Any]] = {
    "screen": {"motion": "screen"},
    "screen, spread 1": {"motion": "screen", "spread": 1},
    "stable": {},
    "stable, spread 1": {"spread": 1},
}


def face(picture: Pixels, enlargement: float = 1) -> Floats:
    """The fine detail of the cube's front, with its strokes at the size that they were painted."""
    margin = len(picture) * 7 // 40
    front = Image.fromarray(picture[margin:-margin, margin:-margin]).convert("F")
    grey = np.asarray(
        front.resize((round(front.width / enlargement),) * 2, Image.Resampling.LANCZOS)
    )
    detail: Floats = grey - ndimage.gaussian_filter(grey, PATCH / 8)
    return detail.astype(float)


def copies(detail: Floats, samples: int = 100) -> float:
    """At how many other places a patch of the face is found again, on average."""
    window = np.ones((PATCH, PATCH))
    norms = np.sqrt(signal.fftconvolve(detail**2, window, "valid").clip(1e-6))
    found = 0
    for y, x in np.random.default_rng(0).integers(len(detail) - PATCH, size=(samples, 2)):
        patch = detail[y : y + PATCH, x : x + PATCH]
        alike = signal.fftconvolve(detail, patch[::-1, ::-1], "valid") / norms / norms[y, x]
        found += ((alike > ALIKE) & (alike == ndimage.maximum_filter(alike, PATCH // 2))).sum() - 1
    return found / samples


def strongest_peak(detail: Floats) -> float:
    """The highest autocorrelation at a shift of more than a patch."""
    correlation = signal.fftconvolve(detail, detail[::-1, ::-1])
    y, x = np.ogrid[1 - len(detail) : len(detail), 1 - len(detail) : len(detail)]
    return float(correlation[np.hypot(x, y) > PATCH].max() / correlation.max())


def cube_frame(renderer: rs.Renderer, style: rs.Style, **look: Any) -> rs.Frame:
    """A frame of a cube without perspective, so that the face has one normal."""
    cube = rs.load_scene(trimesh.creation.box())
    camera = rs.Camera.orbit(cube, yaw=10, pitch=8, zoom=1.3, orthographic=True, center=(0, 0, 0.5))
    return renderer.render(cube, camera, style, rs.BlitSettings(**look))


def plain_picture(renderer: rs.Renderer, style: Any) -> Pixels:
    """Algorithm 1 as printed, with the sphere at the size at which it was painted."""
    frame = cube_frame(renderer, style, exemplar_size=round(2 * style.circle[2]))
    with workspace_of(renderer).working():
        literal = LiteralBlit(workspace_of(renderer).device, frame, style, rs.BlitSettings())
        literal.render()
        pixels = read_texture(literal.colour)
        literal.release()
    return pixels


def measure(renderer: rs.Renderer, style: Any, **look: Any) -> Floats:
    frame = cube_frame(renderer, style, **look)
    return face(
        frame.read(), state_of(frame).inputs.guidance.exemplar.size[0] / (2 * style.circle[2])
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("style", nargs="?", default="oil")
    style: Any = rs.load_style(parser.parse_args().style)
    with rs.Renderer((1080, 1080)) as renderer:
        faces = {"Algorithm 1": face(plain_picture(renderer, style))}
        for name, look in LOOKS.items():
            faces[name] = measure(renderer, style, **look)
            if "spread" in look:
                painted = round(2 * style.circle[2])
                faces[f"{name}, size as painted"] = measure(
                    renderer, style, exemplar_size=painted, **look
                )
    for name, detail in faces.items():
        print(f"{name:36} copies {copies(detail):5.1f}   peak {strongest_peak(detail):.3f}")


if __name__ == "__main__":
    main()
