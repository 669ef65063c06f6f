"""What samples and regions mean to each method, and the call that runs it in another process."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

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
from realtime_style.viewer.tasks import SetProgress

SampleRole = Literal["fill", "outline", "style", "regions", "rest", "isotropic"]
SampleRoles = tuple[tuple[MarkedSample, SampleRole], ...]

_WORK_LEFT = 0.75  # a guess at the share of a level's work that an iteration leaves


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
            roles += [(sample, "outline")] * (method == "strokes")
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

    def _paint(self, settings: PaintSettings | StrokeSettings, report: SetProgress) -> Pixels:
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
