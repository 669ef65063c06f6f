"""Drawing a finished frame among a host's own objects."""

import moderngl

from realtime_style.arrays import Rect
from realtime_style.compose.canvas import Canvas
from realtime_style.gpu.host import HostGuard
from realtime_style.guides.buffers import GuideBuffers


def present(
    canvas: Canvas,
    guides: GuideBuffers,
    guard: HostGuard,
    viewport: Rect,
    region: Rect,
    *,
    has_depth: bool,
    soft: bool,
    backdrop: bool,
) -> None:
    """Blend into the bound framebuffer. The model writes depth; what surrounds it only tests it.

    `soft` says that the silhouette is antialiased, and `backdrop` that the background shows.
    """
    ctx, picture = guides.ctx, canvas.output
    x, y, width, height = viewport
    across, up = picture.width / width, picture.height / height
    ctx.enable_only(moderngl.BLEND | (moderngl.DEPTH_TEST if has_depth else 0))
    ctx.depth_func = "<="
    ctx.blend_equation = moderngl.FUNC_ADD, moderngl.FUNC_ADD
    over = moderngl.ONE_MINUS_SRC_ALPHA
    ctx.blend_func = moderngl.SRC_ALPHA, over, moderngl.ONE, over  # type: ignore[assignment]
    for surround in (True, False) if soft or backdrop else (False,):
        guard.depth_mask(not surround)
        whole = surround and backdrop
        guides.device.shader("compose/present.frag", "compose/region.vert", SURROUND=surround).draw(
            6,
            region=(0, 0, 1, 1) if whole else _share(region, canvas),
            picture=picture,
            depths=guides.depth,
            to_picture=(across, up, -x * across, -y * up),
            scale=canvas.scale,
            overhang=canvas.overhang,
            soft=soft,
            texel=guides.inputs["texel"],
        )


def _share(region: Rect, canvas: Canvas) -> tuple[float, float, float, float]:
    """A region of the grid, in fractions of the picture."""
    x, y, width, height = (value * canvas.scale for value in region)
    columns, rows = canvas.output.size
    return x / columns, (y - canvas.overhang) / rows, width / columns, height / rows
