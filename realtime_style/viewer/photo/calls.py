"""What samples and regions mean to each method, and the call that runs it in another process."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

import realtime_style as rs
from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import DriverError, InputError
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.synthesis.patchmatch.result import Energy
from realtime_style.viewer.photo.document import InputPicture, MarkedSample, owners
from realtime_style.viewer.photo.methods import (
    AugmentChoices,
    MethodSettings,
    PhotoMethod,
    TransferChoices,
)
from realtime_style.viewer.photo.previews import RegionRequest
from realtime_style.viewer.tasks import ReportProgress

SampleRole = Literal["fill", "outline", "style", "regions", "rest", "isotropic"]
SampleRoles = tuple[tuple[MarkedSample, SampleRole], ...]

_UNSETTLED = 0.75  # of a level's work that is left after an iteration, as a guess


def assign_roles(
    method: PhotoMethod, samples: tuple[MarkedSample, ...], selected: MarkedSample | None
) -> SampleRoles:
    """The samples that a method uses, and what for."""
    if method == "transfer":
        return ((selected, "style"),) if selected else ()
    spare: list[SampleRole] = ["rest", "isotropic"]
    roles: list[tuple[MarkedSample, SampleRole]] = []
    for sample in samples:
        if sample.outline:
            roles += [(sample, "outline")] * (method == "strokes")
        elif method != "augment":
            roles.append((sample, "fill"))
        elif sample.points:
            roles.append((sample, "regions"))
        elif spare:
            roles.append((sample, spare.pop(0)))
    return tuple(roles)


@dataclass(frozen=True)
class MethodCall:
    """All that a result depends on. `paintings` are those to use where there is no sample."""

    photo: InputPicture
    paintings: tuple[InputPicture, ...]
    roles: SampleRoles
    settings: MethodSettings

    @property
    def paths(self) -> list[Path | None]:
        sources = self.photo, *self.paintings, *(sample.painting for sample, _ in self.roles)
        return [it.path for it in sources]

    def run(self, report: ReportProgress) -> Pixels:
        try:
            match self.settings:
                case TransferChoices():
                    return self._transfer(self.settings, report)
                case AugmentChoices():
                    return self._augment(self.settings, report)
                case _:
                    return self._brush(self.settings, report)
        except DriverError as error:
            cause = str(error).partition("; StyleBlit")[0]  # advice for the command line
            raise DriverError(f"{cause}. Paint and Strokes work without it.") from error
        except InputError as error:
            raise InputError(self._in_the_artists_words(str(error))) from error

    def _in_the_artists_words(self, message: str) -> str:
        """The methods know a sample by its rectangle, and the artist by its number."""
        for sample, _ in self.roles:
            _, found, rest = message.partition("the sample {},{},{},{} ".format(*sample.rectangle))
            if found:
                return f"Sample {sample.number} of {sample.painting.name} {rest}"
        return message

    def _playing(self, role: SampleRole) -> list[MarkedSample]:
        return [sample for sample, its in self.roles if its == role]

    def _brush(self, settings: PaintSettings | StrokeSettings, report: ReportProgress) -> Pixels:
        fills, outlines = (
            [
                PaintSample(
                    it.rectangle,
                    painting=it.painting.pixels,
                    at=it.points,
                    keep_colour=it.keep_colour,
                )
                for it in self._playing(role)
            ]
            for role in ("fill", "outline")
        )
        photo, styles = self.photo.pixels, [it.pixels for it in self.paintings]
        regions = self.photo.segments
        if isinstance(settings, PaintSettings):
            return rs.paint(
                photo, styles, settings, samples=fills, regions=regions, on_progress=report
            )
        return rs.strokes(
            photo,
            styles,
            settings,
            samples=fills,
            outlines=outlines,
            regions=regions,
            on_progress=report,
        )

    def _transfer(self, settings: TransferChoices, report: ReportProgress) -> Pixels:
        def estimate(energy: Energy) -> None:  # a level has four times the pixels of the last
            report((1 - 0.75 * _UNSETTLED**energy.iteration) / 4**energy.level)

        return rs.transfer(
            self.photo.pixels,
            (self._playing("style") or self.paintings)[0].pixels,
            settings,
            adjust_intensity=settings.adjust_intensity,
            on_iteration=estimate,
        ).pixels

    def _augment(self, settings: AugmentChoices, report: ReportProgress) -> Pixels:
        rest, isotropic = (
            next((it.pixels for it in self._playing(role)), None) for role in ("rest", "isotropic")
        )
        regions = []
        if (assigned := self._playing("regions")) and (
            division := RegionRequest.of(self.photo, settings)
        ):
            labels = division.find()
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
