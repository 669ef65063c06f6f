"""What the benchmark draws: its model, and a frame for each kind of guide and costly option."""

from collections.abc import Callable
from functools import partial
from itertools import cycle, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
from PIL import Image

from realtime_style.bench.faces import Sitter, draw_face
from realtime_style.core.arrays import Floats, Pixels, Size, normalized
from realtime_style.core.checks import check_number
from realtime_style.core.errors import SettingsError
from realtime_style.gpu.context import COMPUTE_VERSION
from realtime_style.jobs.scenes import render_still
from realtime_style.jobs.templates import write_template
from realtime_style.render.frame import Frame, state_of
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene, contents_of, load_scene
from realtime_style.styles.baked import MARGIN
from realtime_style.styles.guide_images.style import load_guided_style
from realtime_style.styles.loading import load_style
from realtime_style.styles.portraits.style import load_portrait_style
from realtime_style.styles.spheres.baking import resample
from realtime_style.styles.spheres.mix import mix_styles
from realtime_style.styles.spheres.style import Sphere
from realtime_style.styles.style import Style

if TYPE_CHECKING:
    import trimesh

BASELINE = "normals"  # the row that the others are compared with

_ASPECT = 8  # steps along the knot's tube for each step round it
_PIECES = 16
_KNOT_PITCH = 6.8  # between the knots of a crowd, which then do not touch
_STYLES = 16
_PAINTED_YAW = 35  # degrees from the view that is timed
_EXEMPLAR = (512, 512)  # the size of the guide images' exemplar
_GUIDE_CHANNELS = {"guide images, table (2 channels)": 2, "guide images, tree (6 channels)": 6}
_PORTRAIT = (640, 800)  # the size of the portrait's exemplar
_DRAWN_SIDE = 640  # A larger photo is enlarged from this size, which is much quicker to draw.
_OPTIONS: dict[str, dict[str, Any]] = {
    "spread 1": {"spread": 1},
    "tint 1": {"tint": 1},
    "outline 2": {"outline": 2},
    "align 1": {"align": 1},
}


def lumpy_knot(triangles: int, *, unwrapped: bool = False) -> Scene:
    """A closed trefoil tube of about `triangles` triangles.

    It has one shape at any count, so that only the geometry's cost varies. If `unwrapped`, it is
    cut into 16 objects, each with a cell of the unwrap.
    """
    import trimesh

    grid = _knot_rings(triangles)
    if not unwrapped:
        return load_scene(_tube(grid, None))
    cuts = np.unique(np.linspace(0, len(grid) - 1, _PIECES + 1).round().astype(int))
    pieces = [_tube(grid[a : b + 1], index) for index, (a, b) in enumerate(pairwise(cuts))]
    return load_scene(trimesh.Scene(pieces))


def knot_crowd(columns: int, rows: int) -> tuple[Scene, list[Scene]]:
    """A grid of small knots, no two of the same mesh: as one mesh, and as a scene for each."""
    import trimesh

    knots = []
    for index, (row, column) in enumerate(np.ndindex(rows, columns)):
        place = _KNOT_PITCH * np.array([column, row, 0, 0, 0, 0])
        knots.append(_tube(_knot_rings(1000 + 20 * index) + place, None))
    whole = trimesh.util.concatenate(knots)
    assert isinstance(whole, trimesh.Trimesh)
    return load_scene(whole), list(map(load_scene, knots))


def _knot_rings(triangles: int) -> Floats:
    """The knot's rings of positions and normals. The first ring and column come again last."""
    around = max(3, round((triangles / 2 / _ASPECT) ** 0.5))
    along = max(8, round(triangles / 2 / around))
    t = np.linspace(0, 2 * np.pi, along, endpoint=False)[:, None]
    a = np.linspace(0, 2 * np.pi, around, endpoint=False)[None, :, None]
    spine = np.hstack(
        [np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    )
    ahead = np.roll(spine, -1, axis=0) - np.roll(spine, 1, axis=0)
    side = normalized(np.cross(ahead, (0, 0, 1)))
    up = normalized(np.cross(ahead, side))
    radius = 0.6 + 0.05 * np.sin(18 * t[..., None] + 2 * a)
    points = spine[:, None] + radius * (np.cos(a) * side[:, None] + np.sin(a) * up[:, None])
    steps = [np.roll(points, -1, axis) - np.roll(points, 1, axis) for axis in (1, 0)]

    normals = normalized(np.cross(steps[0], steps[1]))
    return np.pad(np.dstack([points, normals]), ((0, 1), (0, 1), (0, 0)), "wrap")


def _tube(grid: Floats, cell: int | None) -> "trimesh.Trimesh":
    """A mesh from rings of positions and normals. Its UVs, if any, fill a `cell` of the unwrap."""
    import trimesh

    rings, around = grid.shape[:2]
    index = np.arange(rings * around).reshape(rings, around)
    here, beside, onward, diagonal = index[:-1, :-1], index[:-1, 1:], index[1:, :-1], index[1:, 1:]
    faces = np.stack([here, beside, diagonal, here, diagonal, onward], axis=-1).reshape(-1, 3)
    visual = None
    if cell is not None:
        uv = np.dstack(np.meshgrid(np.linspace(0.05, 0.95, around), np.linspace(0.25, 0.75, rings)))
        placed = (uv.reshape(-1, 2) + divmod(cell, 4)) / 4
        visual = trimesh.visual.TextureVisuals(uv=placed)  # type: ignore[no-untyped-call]
    points, normals = np.hsplit(grid.reshape(-1, 6), 2)
    return trimesh.Trimesh(points, faces, vertex_normals=normals, visual=visual, process=False)


def checked_subjects(scene: Scene | int, style: Style, repeats: int) -> tuple[Scene, Sphere]:
    """The model and the sphere to time. A number of triangles stands for the knot."""
    if not isinstance(style, Sphere):
        raise SettingsError(f"the benchmark takes one painted sphere, not {style!r}")
    check_number("repeats", repeats, 1, whole=True)
    if isinstance(scene, Scene):
        return scene, style
    check_number("triangles", scene, 48, 20_000_000, whole=True)
    return lumpy_knot(scene), style


def sphere_pixels(frame: Frame, style: Sphere) -> Pixels:
    """The sphere as RGBA, at the size that it has in `frame`, for a baseline to paint with."""
    diameter = state_of(frame).inputs.guidance.exemplar.size[0]
    sphere = resample(style, diameter, pixel_art=False)[MARGIN:-MARGIN, MARGIN:-MARGIN]
    return np.pad(sphere, ((0, 0), (0, 0), (0, 1)))


def guide_frames(
    renderer: Renderer, scene: Scene, sphere: Sphere, *, yaw: float, zoom: float, device: int | None
) -> dict[str, Callable[[], Frame]]:
    """For each row of the benchmark, a call that draws its frame.

    The paintings are made from `sphere`. A model without UVs has no row for its unwrap.
    """
    if len(scene.segments) < _STYLES:
        scene = scene.with_segments("part")
    draw = partial(renderer.render, scene, Camera.orbit(scene, yaw=yaw, zoom=zoom))
    picture, side = sphere.picture(), min(max(min(renderer.size), 64), 2048)
    spheres = turned_spheres(sphere, _STYLES)
    each = {index: spheres[index % _STYLES] for index in range(len(scene.segments))}
    styles: dict[str, Style] = {BASELINE: sphere}
    if len(each) > 1:
        styles[f"normals, {min(len(each), _STYLES)} styles"] = mix_styles(spheres[0], each)
    if all(mesh.uvs is not None for mesh in contents_of(scene).meshes):
        styles["UV, painted unwrap"] = load_style(_tiled(picture, side), template="unwrap")
    styles["UV, painted view"] = _painted_view(scene, sphere, side, yaw + _PAINTED_YAW, device)
    computes = workspace_of(renderer).device.ctx.version_code >= COMPUTE_VERSION
    options = _OPTIONS | ({"grain": {"grain": "canvas"}} if computes else {})
    return {
        **{label: partial(draw, style) for label, style in styles.items()},
        **{
            f"normals, {label}": partial(draw, sphere, BlitSettings(**option))
            for label, option in options.items()
        },
        **guided_frames(renderer),
        **portrait_frames(renderer),
    }


def turned_spheres(sphere: Sphere, count: int) -> list[Style]:
    """Styles that differ from one another, and each cost what `sphere` does."""
    picture = sphere.picture()
    return [load_style(picture.rotate(n), circle=(picture.width / 2,) * 3) for n in range(count)]


def _tiled(picture: Image.Image, side: int) -> Image.Image:
    """The middle of `picture`, mirrored to fill a square."""
    middle = picture.crop(tuple(np.multiply(picture.size * 2, (0.15, 0.15, 0.85, 0.85))))
    tiled = np.pad(np.asarray(middle), ((0, side), (0, side), (0, 0)), "symmetric")
    return Image.fromarray(tiled[:side, :side])


def _painted_view(scene: Scene, sphere: Sphere, side: int, yaw: float, device: int | None) -> Style:
    with TemporaryDirectory() as folder:
        path = Path(folder, "view.png")
        write_template(path, scene, size=(side, side), yaw=yaw, device=device)
        render_still(scene.with_clip(None), sphere, path, size=(side, side), yaw=yaw, device=device)
        return load_style(path)


def guided_frames(renderer: Renderer) -> dict[str, Callable[[], Frame]]:
    """Calls that draw from 8-bit guide images: one through a lookup table, one through a tree."""
    paint = np.random.default_rng(0).integers(256, size=(*_EXEMPLAR, 3), dtype=np.uint8)
    x, y = _grid(_EXEMPLAR)
    u, v = _grid(renderer.size)
    warped = 0.5 + 0.5 * np.sin(7 * u + 2 * v), 0.5 + 0.5 * np.sin(5 * v - 3 * u)
    sources, targets = _guides(x, y), _guides(*warped)
    return {
        label: partial(
            renderer.synthesize,
            load_guided_style(paint, sources[: channels // 2]),
            targets[: channels // 2],
        )
        for label, channels in _GUIDE_CHANNELS.items()
    }


def _grid(size: Size) -> list[Floats]:
    return list(np.meshgrid(*(np.linspace(0, 1, side, dtype=np.float32) for side in size)))


def _guides(x: Floats, y: Floats) -> list[Pixels]:
    """Three synthetic guides of two channels: the position, and two smooth functions of it."""
    pairs = [(x, y), (x * y, 0.5 + 0.5 * np.sin(9 * x)), (np.sin(3 * y), (x - y) ** 2)]
    return [np.rint(np.dstack(pair) * 255).astype(np.uint8) for pair in pairs]


def portrait_frames(renderer: Renderer) -> dict[str, Callable[[], Frame]]:
    """A call that draws a portrait, from a photo and landmarks that differ from the last."""
    smooth, points = draw_face(Sitter(), _PORTRAIT)
    grain = np.random.default_rng(0).normal(0, 12, smooth.shape)
    style = load_portrait_style((smooth + grain).clip(0, 255).astype(np.uint8), points)
    photos = cycle([_photo(renderer.size, step) for step in range(2)])
    return {"portrait": lambda: renderer.portrait(*next(photos), style)}


def _photo(size: Size, step: int) -> tuple[Pixels, Floats]:
    shrink = min(1, _DRAWN_SIDE / max(size))
    small = max(round(size[0] * shrink), 1), max(round(size[1] * shrink), 1)
    sitter = Sitter(width=0.88, smile=0.1, gape=0.1 + 0.02 * step, hair_length=0.7, hair="#7a4a28")
    pixels, points = draw_face(sitter, small, zoom=0.9, tilt=6 + step)
    photo = Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC)
    return np.asarray(photo), (points + 0.5) * np.divide(size, small) - 0.5
