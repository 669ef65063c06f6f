"""The steps of `paint`: divide the regions into cells, cover them with patches, and colour."""

import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.photo.brushwork.colours import luminance_of, with_means
from realtime_style.photo.brushwork.plan import BrushworkPlan
from realtime_style.photo.brushwork.settings import PaintSettings
from realtime_style.photo.paint.cells import divide, show_cells
from realtime_style.photo.paint.copies import RotatedCopies, largest_cell
from realtime_style.photo.paint.patches import PatchCanvas
from realtime_style.photo.stages import show_contrast


def paint_with_patches(plan: BrushworkPlan, settings: PaintSettings) -> Pixels:
    brushwork = _lay_patches(plan, settings)
    plan.report_laid(1)
    plan.reporter.stage("brushwork", lambda: show_contrast(plan.enlarged(brushwork[..., 0])))
    return plan.finish(_coloured(plan, brushwork, settings))


def _lay_patches(plan: BrushworkPlan, settings: PaintSettings) -> Floats:
    """Cover the canvas with patches. Its channels are luminance and, if needed, RGB chroma."""
    coloured = settings.chroma > 0 or bool(plan.keeping_colour().any())
    sources = [RotatedCopies(sample, coloured=coloured) for sample in plan.samples]
    largest = np.array([largest_cell(source.detail, settings.cell_size) for source in sources])
    labels, field, assigned = plan.labels, plan.field, plan.assigned
    cells = divide(labels, field.vectors, plan.regions.seen, largest[assigned], settings.tolerance)
    plan.reporter.stage("cells", show_cells, plan.photo, labels, cells)
    sources = [sources[index] for index in assigned]
    canvas = PatchCanvas(labels, sources, settings.cell_size, field.signed, plan.random(0))
    return canvas.cover(cells, plan.report_laid)


def _coloured(plan: BrushworkPlan, brushwork: Floats, settings: PaintSettings) -> Floats:
    """Colour the brushwork by Eq. 1 or its variant. A change of Y alone moves R, G and B alike."""
    labels, means = plan.regions.labels, plan.means
    if settings.tone == "dabs":
        rgb, gains = plan.dab_colours_and_gains(brushwork[..., 0])
        brushwork = brushwork * gains
    else:
        rgb = plan.colours()
    if settings.tone == "region":
        rgb += (luminance_of(means)[labels] - luminance_of(rgb))[..., None]
    keeping = plan.keeping_colour()
    if keeping.any():
        own = np.array([sample.mean for sample in plan.samples])[plan.assigned]
        kept = keeping[labels]
        shading = luminance_of(rgb[kept]) - luminance_of(means)[labels[kept]]
        means = np.where(keeping[:, None], own, means)
        rgb[kept] = means[labels[kept]] + shading[:, None]
    detail = settings.kappa * brushwork[..., :1]
    if brushwork.shape[2] > 1:
        chroma = np.where(keeping, 1, settings.chroma).astype(np.float32)
        detail = detail + chroma[plan.labels][..., None] * brushwork[..., 1:]
    rgb += plan.enlarged(detail)
    return with_means(rgb, labels, means)
