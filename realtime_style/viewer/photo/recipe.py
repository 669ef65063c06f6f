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
from realtime_style.viewer.photo.methods import AugmentChoices, Method, Settings, TransferChoices
from realtime_style.viewer.photo.previews import Division
from realtime_style.viewer.photo.sheet import Sample, Source, owners
from realtime_style.viewer.worker import Report

Role = Literal["fill", "outline", "style", "regions", "rest", "isotropic"]
Cast = tuple[tuple[Sample, Role], ...]

_UNSETTLED = 0.75  # of a level's work that is left after an iteration, as a guess


def cast_samples(method: Method, samples: tuple[Sample, ...], selected: Sample | None) -> Cast:
    """The samples that a method uses, and what for."""
    if method == "transfer":
        return ((selected, "style"),) if selected else ()
    spare: list[Role] = ["rest", "isotropic"]
    cast: list[tuple[Sample, Role]] = []
    for sample in samples:
        if sample.outline:
            cast += [(sample, "outline")] * (method == "strokes")
        elif method != "augment":
            cast.append((sample, "fill"))
        elif sample.points:
            cast.append((sample, "regions"))
        elif spare:
            cast.append((sample, spare.pop(0)))
    return tuple(cast)


@dataclass(frozen=True)
class Recipe:
    """All that a result depends on. `paintings` are those to use where there is no sample."""

    photo: Source
    paintings: tuple[Source, ...]
    cast: Cast
    settings: Settings

    @property
    def paths(self) -> list[Path | None]:
        sources = self.photo, *self.paintings, *(sample.painting for sample, _ in self.cast)
        return [it.path for it in sources]

    def run(self, report: Report) -> Pixels:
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
        for sample, _ in self.cast:
            _, found, rest = message.partition("the sample {},{},{},{} ".format(*sample.rectangle))
            if found:
                return f"Sample {sample.number} of {sample.painting.name} {rest}"
        return message

    def _playing(self, role: Role) -> list[Sample]:
        return [sample for sample, its in self.cast if its == role]

    def _brush(self, settings: PaintSettings | StrokeSettings, report: Report) -> Pixels:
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

    def _transfer(self, settings: TransferChoices, report: Report) -> Pixels:
        def estimate(energy: Energy) -> None:  # a level has four times the pixels of the last
            report((1 - 0.75 * _UNSETTLED**energy.iteration) / 4**energy.level)

        return rs.transfer(
            self.photo.pixels,
            (self._playing("style") or self.paintings)[0].pixels,
            settings,
            adjust_intensity=settings.adjust_intensity,
            on_iteration=estimate,
        ).pixels

    def _augment(self, settings: AugmentChoices, report: Report) -> Pixels:
        rest, isotropic = (
            next((it.pixels for it in self._playing(role)), None) for role in ("rest", "isotropic")
        )
        regions = []
        if (assigned := self._playing("regions")) and (
            division := Division.of(self.photo, settings)
        ):
            labels = division.find()
            held = owners(assigned, labels)
            for sample in assigned:
                if own := [region for region, owner in held.items() if owner is sample]:
                    mask = np.isin(labels, own) * np.uint8(255)
                    regions.append(rs.TextureRegion(mask, texture=sample.pixels))
        return rs.augment(
            self.photo.pixels,
            rest if self.cast else self.paintings[0].pixels,
            replace(settings, isotropic_alpha=None) if isotropic is None else settings,
            isotropic=isotropic,
            regions=regions,
            on_progress=report,
        )
