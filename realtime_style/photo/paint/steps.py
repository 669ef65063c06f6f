"""The method from an easel to the result: divide, cover with patches, colour."""

import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.photo.brushwork.colours import as_pixels, luminance_of, with_means
from realtime_style.photo.brushwork.easel import Easel
from realtime_style.photo.brushwork.settings import PaintSettings
from realtime_style.photo.paint.cells import divide, show_cells
from realtime_style.photo.paint.copies import Source, largest_cell
from realtime_style.photo.paint.patches import Canvas
from realtime_style.photo.showing import show_contrast


def paint_on(easel: Easel, settings: PaintSettings) -> Pixels:
    brushwork = _lay_patches(easel, settings)
    easel.report_laid(1)
    easel.show("brushwork", lambda: show_contrast(easel.enlarged(brushwork[..., 0])))
    pixels = as_pixels(_coloured(easel, brushwork, settings), easel.photo)
    easel.report(1)
    return pixels


def _lay_patches(easel: Easel, settings: PaintSettings) -> Floats:
    """The samples' detail on the canvas: luminance, and if it is wanted, chroma as RGB."""
    coloured = settings.chroma > 0 or bool(easel.keeping_colour().any())
    sources = [Source(it, coloured=coloured) for it in easel.swatches]
    largest = np.array([largest_cell(it.detail, settings.cell_size) for it in sources])
    labels, field, assigned = easel.labels, easel.field, easel.assigned
    cells = divide(labels, field.vectors, easel.regions.seen, largest[assigned], settings.tolerance)
    easel.show("cells", show_cells, easel.photo, labels, cells)
    sources = [sources[it] for it in assigned]
    canvas = Canvas(labels, sources, settings.cell_size, field.signed, easel.random(0))
    return canvas.cover(cells, easel.report_laid)


def _coloured(easel: Easel, brushwork: Floats, settings: PaintSettings) -> Floats:
    """Eq. 1 and its variant. A change of Y alone is the same change of R, G and B."""
    labels, means = easel.regions.labels, easel.means
    if settings.tone == "dabs":
        rgb, gains = easel.dabbed(brushwork[..., 0])
        brushwork = brushwork * gains
    else:
        rgb = easel.colours()
    if settings.tone == "region":
        rgb += (luminance_of(means)[labels] - luminance_of(rgb))[..., None]
    keeping = easel.keeping_colour()
    if keeping.any():
        own = np.array([it.mean for it in easel.swatches])[easel.assigned]
        kept = keeping[labels]
        shading = luminance_of(rgb[kept]) - luminance_of(means)[labels[kept]]
        means = np.where(keeping[:, None], own, means)
        rgb[kept] = means[labels[kept]] + shading[:, None]
    detail = settings.kappa * brushwork[..., :1]
    if brushwork.shape[2] > 1:
        chroma = np.where(keeping, 1, settings.chroma).astype(np.float32)
        detail = detail + chroma[easel.labels][..., None] * brushwork[..., 1:]
    rgb += easel.enlarged(detail)
    return with_means(rgb, labels, means)
