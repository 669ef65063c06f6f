"""The methods of photo mode, and a control for each of their settings."""

from dataclasses import dataclass
from typing import Literal

from realtime_style.core.applicability import setting
from realtime_style.core.checks import check_number
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.brushwork.settings import FINDS_REGIONS, PaintSettings, StrokeSettings
from realtime_style.synthesis.patchmatch.settings import TransferSettings
from realtime_style.viewer.controls import Slider, derive_controls

PhotoMethod = Literal["paint", "strokes", "transfer", "augment"]


@dataclass(frozen=True, kw_only=True)
class TransferChoices(TransferSettings):
    """The settings of `transfer`, with its one other option.

    Attributes
    ----------
    adjust_intensity
        First give the photo the painting's range of light and dark.
    """

    adjust_intensity: bool = False


@dataclass(frozen=True, kw_only=True)
class AugmentChoices(AugmentSettings):
    """The settings of `augment`, which has no regions of its own and borrows those of `strokes`.

    Attributes
    ----------
    region_count
        The most regions that the photo is divided into, for you to give textures to.
    """

    region_count: int = setting(StrokeSettings.region_count, FINDS_REGIONS)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("region_count", self.region_count, 1, 1000, whole=True)


MethodSettings = PaintSettings | StrokeSettings | TransferChoices | AugmentChoices

DEFAULTS: dict[PhotoMethod, MethodSettings] = {
    "paint": PaintSettings(),
    "strokes": StrokeSettings(),
    "transfer": TransferChoices(),
    "augment": AugmentChoices(),
}
SUMMARIES: dict[PhotoMethod, str] = {
    "paint": "Covers the photo with patches of a painting, turned to follow its shapes.",
    "strokes": "Repaints the photo stroke by stroke, and draws its contours.",
    "transfer": "Gives the photo a painting's colours as well as its strokes.",
    "augment": "Adds the fine detail of a texture, and keeps the photo's colours and edges.",
}
MEAN_SHIFT = "spatial_bandwidth", "colour_bandwidth", "min_region"  # what divides `paint`'s photo

_SHARED = {
    "direction": Slider(-90, 90, "%.0f°"),
    "scale": Slider(0.25, 8, "%.2fx", logarithmic=True),
    "chroma": Slider(0, 2, "%.2f"),
    "region_count": Slider(2, 400, "%d", logarithmic=True),
}
_SLIDERS: dict[PhotoMethod, dict[str, Slider]] = {
    "paint": {
        "kappa": Slider(0, 4, "%.2f"),
        "tolerance": Slider(5, 180, "%.0f°"),
        "spatial_bandwidth": Slider(1, 32, "%d px"),
        "colour_bandwidth": Slider(1, 50, "%.1f", logarithmic=True),
        "min_region": Slider(10, 20_000, "%d px", logarithmic=True),
    },
    "strokes": {
        "stroke_width": Slider(6, 200, "%.0f px", logarithmic=True),
        "outline_width": Slider(0, 40, "%.1f px"),
        "contrast": Slider(0, 4, "%.2f"),
    },
    "transfer": {
        "alpha": Slider(0.02, 8, "%.2f", logarithmic=True),
        "patch_size": Slider(3, 21, "%d px", step=2),
        "max_patch_size": Slider(3, 31, "%d px", step=2),
        "working_size": Slider(100, 1200, "%d px", logarithmic=True),
        "pyramid_levels": Slider(1, 7, "%d"),
        "tolerance": Slider(0.0003, 0.1, "%.4f", logarithmic=True),
    },
    "augment": {
        "alpha": Slider(0, 0.5, "%.3f"),
        "patch_size": Slider(12, 256, "%d px", logarithmic=True),
        "isotropic_alpha": Slider(0, 0.5, "%.3f"),
        "sharpness": Slider(1, 500, "%.0f", logarithmic=True),
        "highlights": Slider(0.5, 1, "%.2f"),
        "shadows": Slider(0, 0.5, "%.2f"),
    },
}
CONTROLS = {
    method: derive_controls(type(settings), _SHARED | _SLIDERS[method])
    for method, settings in DEFAULTS.items()
}
