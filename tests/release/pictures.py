"""One small picture for each kind of style and method, drawn through public names only.

To pin a later release, add a case for each new kind, and run this file with that release's source:

    PYTHONPATH=RELEASE_FOLDER python tests/release/pictures.py COMMIT

It writes the pictures into `tests/release/COMMIT/` as lossless WebP, which is smaller than PNG.
Look at them before you commit them. A stored picture is never replaced, and neither its case nor
the files in `inputs/` may change.
"""

import sys
import tempfile
from functools import cache
from pathlib import Path

import moderngl
import numpy as np
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"
SIZE = (128, 128)
PAGE = "#f4efe4"

FACE, PAINTED_FACE = INPUTS / "face.png", INPUTS / "painted_face.png"
BRUSHWORK = INPUTS / "brushwork.png"
RING = INPUTS / "ring.glb"  # It has UVs, a texture, a normal map, a skin and a morph target.

scene = cache(rs.load_scene)
style = cache(rs.load_style)

# Each case takes a renderer of `SIZE`, and returns RGBA pixels.
CASES = {}


def case(function):
    CASES[function.__name__] = function
    return function


def render(renderer, mesh, paint, *, time=0.0, **settings):
    camera = rs.Camera.orbit(scene(mesh), yaw=25, pitch=20, zoom=1.3)
    look = rs.BlitSettings(**settings)
    return renderer.render(scene(mesh), camera, paint, look, time=time).read()


def guides(channels):
    """Source and target guides for the painted face, as pictures of two channels each."""
    x, y = np.meshgrid(*(np.linspace(0, 1, side) for side in SIZE))
    warped = 0.1 + 0.8 * x + 0.08 * np.sin(7 * y), 0.1 + 0.8 * y + 0.05 * np.sin(9 * x)
    for u, v in ((x, y), warped):
        values = np.rint(np.dstack([u, v, u * v, (u - v) ** 2]) * 255).astype(np.uint8)
        yield [values[..., first : first + 2] for first in range(0, channels, 2)]


def ball_normals():
    """A host's normal guide of a ball, with the bottom row first."""
    x, y = np.meshgrid(*(np.linspace(-1.2, 1.2, side) for side in SIZE))
    normals = np.dstack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 0))])
    return np.dstack([normals / 2 + 0.5, np.hypot(x, y) < 1]).astype(np.float32)


@case
def sphere_stable(renderer):
    return render(renderer, "octopus", style("oil"))


@case
def sphere_screen(renderer):
    return render(renderer, "octopus", style("watercolour"), motion="screen")


@case
def sphere_layers(renderer):
    return render(renderer, "shell", style("pencil"), detail_sigma=2, spread=1, blend_radius=2)


@case
def sphere_animated(renderer):
    return render(renderer, RING, style("oil"), time=1, motion="boil")


@case
def mixed_spheres(renderer):
    mix = rs.mix_styles(style("oil"), {1: style("ink"), 2: style("clay"), 3: style("pencil")})
    return render(renderer, "teapot", mix)


@case
def align(renderer):
    stripes = 0.5 + 0.45 * np.sin(np.indices((96, 96)).sum(axis=0) * 0.6)
    return render(renderer, "teapot", rs.load_style(stripes), align=4, exemplar_size=96)


@case
def outline_tint_grain(renderer):
    look = {"outline": 2, "tint": 1, "grain": "canvas", "grain_alpha": 0.3, "background": PAGE}
    return render(renderer, "teapot", style("charcoal"), **look)


@case
def refine(renderer):
    return render(renderer, "shell", style("ink"), method="patchmatch")


@case
def pixel_art(renderer):
    return render(renderer, "teapot", style("pixel"), pixel_scale=2, background="#223")


@case
def matcap(renderer):
    return render(renderer, "shell", style("clay"), method="matcap")


@case
def painted_view(renderer):
    return render(renderer, RING, style(INPUTS / "view.png"))


@case
def painted_unwrap(renderer):
    return render(renderer, RING, style(BRUSHWORK, template="unwrap"))


@case
def own_texture(renderer):
    return render(renderer, RING, style("texture"))


@case
def guided_table(renderer):
    sources, targets = guides(2)
    return renderer.synthesize(rs.load_guided_style(PAINTED_FACE, sources), targets).read()


@case
def guided_tree(renderer):
    sources, targets = guides(4)  # More than three channels are looked up in a tree.
    return renderer.synthesize(rs.load_guided_style(PAINTED_FACE, sources), targets).read()


@case
def portrait(renderer):
    painting = rs.load_portrait_style(PAINTED_FACE, INPUTS / "painted_face.csv")
    return renderer.portrait(FACE, INPUTS / "face.csv", painting).read()


@case
def synthesize(_):
    sources, targets = guides(2)
    settings = rs.SynthSettings(style_weight=0.05, uniformity=50, iterations=3, pyramid_levels=3)
    return rs.synthesize(rs.load_guided_style(PAINTED_FACE, sources), targets, settings).pixels


@case
def ebsynth_command(_):
    """EbSynth's flags are translated before parsing, so the stored surface does not list them."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.png"
        words = ["synth", "--quiet", "-output", output, "-style", PAINTED_FACE, "-weight", 0.5]
        words += ["-guide", PAINTED_FACE, FACE, "-weight", 2, "-uniformity", 500, "-patchsize", 3]
        words += ["-pyramidlevels", 2, "-searchvoteiters", 2, "-patchmatchiters", 2]
        words += ["-stopthreshold", 3, "-extrapass3x3", "-backend", "cpu"]
        assert main([str(word) for word in words]) == 0
        with Image.open(output) as picture:
            return np.array(picture.convert("RGBA"))


@case
def transfer(_):
    return rs.transfer(FACE, BRUSHWORK, rs.TransferSettings(working_size=64)).pixels


@case
def augment(_):
    return rs.augment(FACE, BRUSHWORK, rs.AugmentSettings(alpha=0.3))


@case
def paint(_):
    return rs.paint(FACE, BRUSHWORK)


@case
def strokes(_):
    return rs.strokes(FACE, BRUSHWORK)


@case
def host_guides_drawn(_):
    """A host's normals are painted, and a model is drawn over them in the host's framebuffer."""
    linux = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
    ctx = moderngl.create_context(standalone=True, **(linux if sys.platform == "linux" else {}))
    try:
        with ctx, rs.Renderer(SIZE, ctx=ctx) as renderer:
            target = ctx.framebuffer(ctx.texture(SIZE, 4), ctx.depth_texture(SIZE))
            target.clear(0.2, 0.3, 0.4, 1)
            normals = ctx.texture(SIZE, 4, ball_normals().tobytes(), dtype="f4")
            renderer.stylize(normals, style("oil")).draw(target)
            camera = rs.Camera.orbit(scene("shell"), zoom=0.6)
            renderer.render(scene("shell"), camera, style("ink")).draw(target)
            pixels = np.frombuffer(target.read(components=4), np.uint8)
            return pixels.reshape(SIZE[1], SIZE[0], 4)[::-1]
    finally:
        ctx.release()


def store(folder):
    print(f"drawing with {Path(rs.__file__).parent}")
    folder.mkdir(exist_ok=True)
    with rs.Renderer(SIZE) as renderer:
        for name, draw in CASES.items():
            if not (path := folder / f"{name}.webp").exists():
                Image.fromarray(draw(renderer)).save(path, lossless=True, exact=True, quality=100)


if __name__ == "__main__":
    store(HERE / sys.argv[1])
