"""The methods of photo mode: their settings, their previews, and the calls that run them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

import realtime_style as rs
from realtime_style.core.arrays import Ints, Pixels, Size
from realtime_style.core.declarations import declarations, setting
from realtime_style.core.errors import DriverError, InputError
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.brushwork.settings import (
    FINDS_REGIONS,
    PaintSample,
    PaintSettings,
    StrokeSettings,
)
from realtime_style.photo.inputs import require_photo_extra
from realtime_style.synthesis.patchmatch.result import Energy
from realtime_style.synthesis.patchmatch.settings import TransferSettings
from realtime_style.viewer.photo.document import InputPicture, MarkedSample, owners
from realtime_style.viewer.photo.geometry import Rectangle
from realtime_style.viewer.tasks import SetProgress

PhotoMethod = Literal["paint", "strokes", "transfer", "augment"]
Picks = tuple[list[Rectangle], list[Rectangle]]  # fills and outlines
_BrushSettings = PaintSettings | StrokeSettings
SampleRole = Literal["fill", "outline", "style", "regions", "rest", "isotropic"]
SampleRoles = tuple[tuple[MarkedSample, SampleRole], ...]

_MEAN_SHIFT = "spatial_bandwidth", "colour_bandwidth", "min_region"
_PICKED_BY = "scale", "stroke_width", "outline_width", "colour"
_WORK_LEFT = 0.75  # a guess at the share of a level's work that an iteration leaves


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


@dataclass(frozen=True)
class RegionRequest:
    """The inputs of a preview of a photo's regions, with only the settings that decide them."""

    photo: InputPicture
    settings: _BrushSettings

    @staticmethod
    def of(photo: InputPicture | None, settings: MethodSettings) -> "RegionRequest | None":
        if photo is None or isinstance(settings, TransferChoices):
            return None
        if photo.segments is not None:
            return RegionRequest(photo, PaintSettings())
        if isinstance(settings, PaintSettings):
            return RegionRequest(photo, _only(settings, _MEAN_SHIFT))
        return RegionRequest(photo, StrokeSettings(region_count=settings.region_count))

    def find(self, _: SetProgress | None = None) -> Ints:
        require_photo_extra("dividing a photo into regions")
        from realtime_style.photo.brushwork.regions import regions_of

        return regions_of(self.photo.pixels, self.settings, self.photo.segments)


@dataclass(frozen=True)
class SampleRequest:
    """The inputs of a preview of the samples that a run would pick from a painting."""

    painting: InputPicture
    photo_size: Size
    settings: _BrushSettings

    @staticmethod
    def of(
        painting: InputPicture, photo: InputPicture | None, settings: MethodSettings
    ) -> "SampleRequest | None":
        if photo is None or not isinstance(settings, _BrushSettings):
            return None
        return SampleRequest(painting, photo.size, _only(settings, _PICKED_BY))

    def find(self, _: SetProgress | None = None) -> Picks:
        require_photo_extra("picking samples")
        from realtime_style.photo.brushwork.samples import picked_samples

        try:
            return picked_samples(self.photo_size, self.painting.pixels, self.settings)
        except InputError as error:
            raise InputError(f"{self.painting.name}: {error}") from error


def assign_roles(
    method: PhotoMethod, samples: tuple[MarkedSample, ...], selected: MarkedSample | None
) -> SampleRoles:
    """Choose the samples that a method uses, each with what it is used for."""
    if method == "transfer":
        return ((selected, "style"),) if selected else ()
    unfilled: list[SampleRole] = ["rest", "isotropic"]
    roles: list[tuple[MarkedSample, SampleRole]] = []
    for sample in samples:
        if sample.outline:
            if method == "strokes":
                roles.append((sample, "outline"))
        elif method != "augment":
            roles.append((sample, "fill"))
        elif sample.points:
            roles.append((sample, "regions"))
        elif unfilled:
            roles.append((sample, unfilled.pop(0)))
    return tuple(roles)


@dataclass(frozen=True)
class MethodCall:
    """A call of a method, with all its inputs. `paintings` are used where there is no sample."""

    photo: InputPicture
    paintings: tuple[InputPicture, ...]
    roles: SampleRoles
    settings: MethodSettings

    @property
    def paths(self) -> list[Path | None]:
        sources = self.photo, *self.paintings, *(sample.painting for sample, _ in self.roles)
        return [source.path for source in sources]

    def run(self, report: SetProgress) -> Pixels:
        try:
            match self.settings:
                case TransferChoices():
                    return self._transfer(self.settings, report)
                case AugmentChoices():
                    return self._augment(self.settings, report)
                case _:
                    return self._paint(self.settings, report)
        except DriverError as error:
            cause = str(error).partition("; StyleBlit")[0]  # the rest is advice for the CLI
            raise DriverError(f"{cause}. Paint and Strokes work without it.") from error
        except InputError as error:
            raise InputError(self._with_sample_number(str(error))) from error

    def _with_sample_number(self, message: str) -> str:
        """Name the sample in an error by its number, as the window does, not by its rectangle."""
        for sample, _ in self.roles:
            _, found, rest = message.partition("the sample {},{},{},{} ".format(*sample.rectangle))
            if found:
                return f"Sample {sample.number} of {sample.painting.name} {rest}"
        return message

    def _samples_for(self, role: SampleRole) -> list[MarkedSample]:
        return [sample for sample, given in self.roles if given == role]

    def _paint(self, settings: _BrushSettings, report: SetProgress) -> Pixels:
        photo, styles = self.photo.pixels, [painting.pixels for painting in self.paintings]
        fills, outlines = self._paint_samples("fill"), self._paint_samples("outline")
        options: dict[str, Any] = {"regions": self.photo.segments, "on_progress": report}
        if isinstance(settings, PaintSettings):
            return rs.paint(photo, styles, settings, samples=fills, **options)
        return rs.strokes(photo, styles, settings, samples=fills, outlines=outlines, **options)

    def _paint_samples(self, role: SampleRole) -> list[PaintSample]:
        return [
            PaintSample(
                sample.rectangle,
                painting=sample.painting.pixels,
                at=sample.points,
                keep_colour=sample.keep_colour,
            )
            for sample in self._samples_for(role)
        ]

    def _transfer(self, settings: TransferChoices, report: SetProgress) -> Pixels:
        def estimate(energy: Energy) -> None:  # a level has four times the pixels of the last
            report((1 - 0.75 * _WORK_LEFT**energy.iteration) / 4**energy.level)

        return rs.transfer(
            self.photo.pixels,
            (self._samples_for("style") or self.paintings)[0].pixels,
            settings,
            adjust_intensity=settings.adjust_intensity,
            on_iteration=estimate,
        ).pixels

    def _augment(self, settings: AugmentChoices, report: SetProgress) -> Pixels:
        pixels = {role: sample.pixels for sample, role in self.roles}
        rest, isotropic = pixels.get("rest"), pixels.get("isotropic")
        assigned, regions = self._samples_for("regions"), []
        if assigned and (request := RegionRequest.of(self.photo, settings)):
            labels = request.find()
            held = owners(assigned, labels)
            for sample in assigned:
                if own := [region for region, owner in held.items() if owner is sample]:
                    mask = np.isin(labels, own) * np.uint8(255)
                    regions.append(rs.TextureRegion(mask, texture=sample.pixels))
        return rs.augment(
            self.photo.pixels,
            rest if self.roles else self.paintings[0].pixels,
            replace(settings, isotropic_alpha=None) if isotropic is None else settings,
            isotropic=isotropic,
            regions=regions,
            on_progress=report,
        )


def _only(settings: _BrushSettings, names: Sequence[str]) -> _BrushSettings:
    """A copy of `settings` with the default for everything but `names`."""
    return type(settings)(**{key: value for key, value in vars(settings).items() if key in names})
