"""The methods of photo mode, and their settings."""

from dataclasses import dataclass
from typing import Literal

from realtime_style.core.declarations import declarations, setting
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.brushwork.settings import FINDS_REGIONS, PaintSettings, StrokeSettings
from realtime_style.synthesis.patchmatch.settings import TransferSettings

PhotoMethod = Literal["paint", "strokes", "transfer", "augment"]


@dataclass(frozen=True, kw_only=True)
class TransferChoices(TransferSettings):
    """The settings of `transfer`, with its one other option."""

    adjust_intensity: bool = setting(
        False, "First give the photo the painting's range of light and dark."
    )


@dataclass(frozen=True, kw_only=True)
class AugmentChoices(AugmentSettings):
    """The settings of `augment`, which finds no regions itself, and uses those of `strokes`."""

    region_count: int = setting(
        StrokeSettings.region_count,
        "The most regions that the photo is divided into, for you to give textures to.",
        declarations(StrokeSettings)["region_count"].range,
        when=[FINDS_REGIONS],
    )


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
