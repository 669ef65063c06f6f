"""Where bounding boxes lie on the screen, and whether they are in view at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Rect, Size

_SLACK = 1e-6  # of clip w. The GPU's rounding may keep a surface that lies just beyond a plane.


@dataclass(frozen=True)
class Footprints:
    """Where bounding boxes fall in the view. Each array's last axis has an entry for each box."""

    ahead: Mask  # Some of it lies beyond the near plane.
    cut: Mask  # The near plane passes through it.
    beside: Mask  # All of it lies beyond one side of the view.
    beyond: Mask  # All of it lies beyond the far plane.
    low: Ints  # (2, boxes): the first column and row that it can cover, less a margin of one
    high: Ints  # those after the last, plus that margin

    @classmethod
    def of(cls, boxes: Floats, to_clip: Floats, grid: Size) -> Self:
        """`boxes` is (boxes, corners, 4): homogeneous corners, which `to_clip` projects."""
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

    def patches(self, wanted: Mask, gap: int) -> list[Rect]:
        """Separate rectangles round the `wanted` boxes, as columns or else as rows.

        They are split wherever more than `gap` pixels lie between the boxes.
        """
        (boxes,) = (wanted & self.ahead).nonzero()
        if not len(boxes):
            return []
        firsts = [0]
        for axis in (0, 1):
            if len(boxes) > 1 and len(firsts) == 1:
                boxes = boxes[self.low[axis][boxes].argsort()]
                reached = np.maximum.accumulate(self.high[axis][boxes[:-1]])
                firsts += ((self.low[axis][boxes[1:]] - reached > gap).nonzero()[0] + 1).tolist()
        low = np.minimum.reduceat(self.low.take(boxes, axis=1), firsts, axis=1)
        high = np.maximum.reduceat(self.high.take(boxes, axis=1), firsts, axis=1)
        return list(zip(*low.tolist(), *(high - low).tolist(), strict=True))


def enclosing(rectangles: Sequence[Rect]) -> Rect:
    if len(rectangles) < 2:
        return rectangles[0] if rectangles else (0, 0, 0, 0)
    left, bottom = (min(each[axis] for each in rectangles) for axis in (0, 1))
    right, top = (max(each[axis] + each[axis + 2] for each in rectangles) for axis in (0, 1))
    return left, bottom, right - left, top - bottom
