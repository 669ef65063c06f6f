"""Where bounding boxes lie on the screen, and whether they are in view at all."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Rect, Size

_SLACK = 1e-6  # of clip w. The GPU's rounding may keep a surface that lies just beyond a plane.


@dataclass(frozen=True)
class Footprints:
    """Each array has an entry for each box, along its last axis."""

    ahead: Mask  # Some of it lies beyond the near plane.
    cut: Mask  # The near plane passes through it.
    beside: Mask  # All of it lies beyond one side of the view.
    beyond: Mask  # All of it lies beyond the far plane.
    low: Ints  # (2, boxes): the first column and row that it can cover, less a margin of one
    high: Ints  # those after the last, plus that margin

    @classmethod
    def of(cls, boxes: Floats, to_clip: Floats, grid: Size) -> Self:
        """`boxes` is (boxes, 8, 4): homogeneous corners, which `to_clip` projects."""
        # NumPy reduces quickly only along leading axes, so the boxes come last.
        clip = to_clip @ boxes.transpose(1, 2, 0)
        place, w = clip[:, :3], clip[:, 3:]
        limit = w * (1 + _SLACK)
        under, over = (place + limit).max(axis=0) < 0, (place - limit).min(axis=0) > 0
        ahead, beside = ~under[2], under[0] | under[1] | over[0] | over[1]
        # A corner behind the camera has no place on the screen, so its box may cover all of it.
        size, behind = np.array(grid)[:, None], w.min(axis=0) <= 0
        screen = (place[:, :2] / np.where(behind, 1, w) + 1) / 2 * size
        low = np.minimum(np.maximum(screen.min(axis=0) - 1, 0), size).astype(int) * ~behind
        high = np.minimum(np.maximum(screen.max(axis=0) + 2, size * behind), size).astype(int)
        cut = ahead & (place[:, 2] < -w[:, 0]).any(axis=0)
        return cls(ahead, cut, beside, over[2], low, high)

    def region(self, wanted: Mask) -> Rect:
        """The rectangle that holds the `wanted` boxes."""
        (chosen,) = (wanted & self.ahead).nonzero()
        if not len(chosen):
            return (0, 0, 0, 0)
        left, bottom = self.low[:, chosen].min(axis=1).tolist()
        right, top = self.high[:, chosen].max(axis=1).tolist()
        return left, bottom, right - left, top - bottom
