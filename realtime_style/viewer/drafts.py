"""Drafts: the cheaper frames that a slow driver draws while the picture moves."""

import math
from collections import deque
from dataclasses import replace
from typing import NamedTuple

from realtime_style.core.declarations import clamped
from realtime_style.render.grouping import settings_in_effect
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.style import ModelStyle
from realtime_style.viewer.inputs import scale_strokes

_SCALES = (1, 2 / 3, 1 / 2, 1 / 3, 1 / 4)
_HYSTERESIS = 0.7  # the share of the budget that a better draft must fit, against flicker
# A material's expected time, as a share of StyleBlit's, by whether it is antialiased.
_MATERIAL_SHARE = {False: 0.5, True: 0.7}


class Draft(NamedTuple):
    """How a frame departs from its settings. The defaults are no draft at all."""

    scale: float = 1
    material: bool = False  # The method `material` draws in place of StyleBlit.

    @property
    def antialiased(self) -> bool:
        """Antialiasing is given up to keep the full resolution. Enlarged pixels need it more."""
        return not self.material or self.scale < 1

    @property
    def cost(self) -> float:
        """The expected time, as a share of a whole frame's."""
        return self.scale**2 * (_MATERIAL_SHARE[self.antialiased] if self.material else 1)

    def applied_to(self, settings: BlitSettings, diameter: int | None) -> BlitSettings:
        """The settings to draw with, whose strokes match a whole frame's at `diameter`."""
        if self.material:
            antialias = settings.antialias and self.antialiased
            settings = replace(settings, method="material", antialias=antialias)
        if self.scale == 1:
            return settings
        levels = clamped(settings, "levels", settings.levels + math.log2(self.scale))
        return replace(
            scale_strokes(replace(settings, exemplar_size=diameter), self.scale),
            levels=settings.levels and max(levels, 1),
            blend_radius=round(settings.blend_radius * self.scale),
        )


NO_DRAFT = Draft()


class DraftChooser:
    """Picks the best draft that fits a budget, from the times of the latest frames."""

    def __init__(self) -> None:
        self._whole_seconds: deque[float] = deque(maxlen=3)  # as if no draft had been drawn
        self._latest = NO_DRAFT

    def record(self, seconds: float, draft: Draft) -> None:
        self._whole_seconds.append(seconds / draft.cost)

    def choose(self, budget: float, *, material: bool) -> Draft:
        """With `material`, that method is tried before a lower resolution, and kept at one."""
        # Take the fastest, because a frame that compiles a shader says nothing about the next.
        fastest = min(self._whole_seconds, default=0)

        def fits(draft: Draft) -> bool:
            better = draft.cost > self._latest.cost
            return fastest * draft.cost <= budget * (_HYSTERESIS if better else 1)

        drafts = [NO_DRAFT, *(Draft(scale, material) for scale in _SCALES)]
        self._latest = next(filter(fits, drafts), drafts[-1])
        return self._latest


def material_looks_alike(style: ModelStyle, effective: BlitSettings) -> bool:
    """Whether the method `material` can draw what StyleBlit does with these settings in effect."""
    # A material has no vote to widen, and no field to align.
    if effective.method != "blit" or effective.align or effective.blend_radius > 1:
        return False
    return settings_in_effect(style, replace(effective, method="material")).method == "material"
