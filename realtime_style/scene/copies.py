"""The copies of scenes that a frame draws, as flat arrays, and culling them to the view."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask
from realtime_style.scene.scene import SceneContents

_UNMOVED = np.eye(4)[None]
_SLACK = 1e-6  # of clip w. The GPU's rounding may keep a surface that lies just beyond a plane.
# The planes of the view volume in clip space: left, right, bottom, top, near and far.
_PLANES = np.column_stack([np.kron(np.eye(3), [[1], [-1]]), np.full(6, 1 + _SLACK)])


@dataclass(frozen=True)
class Copies:
    """Every copy of every model. A copy has one matrix, or one for each object of its scene."""

    # These have an entry for each copy.
    model: Ints  # its model's index
    first_id: Ints  # its first segment id
    time: Floats  # in its clip
    matrix_count: Ints
    # These have an entry for each matrix, in the order of the copies.
    matrices: Floats
    boxes: Floats  # (8, 4): the corners of the scene's bounding box, in the world

    @classmethod
    def of(
        cls,
        scenes: Sequence[SceneContents],
        transforms: Sequence[Floats | None],
        times: Sequence[float | Floats],
    ) -> Self:
        """The copies of one or more models. Segment ids run on from each copy to the next."""
        given = [_UNMOVED if each is None else each for each in transforms]
        counts = [len(each) for each in given]
        model = np.arange(len(given)).repeat(counts)
        if any(each.ndim == 4 for each in given):
            matrix_count = np.array([each.shape[1] if each.ndim == 4 else 1 for each in given])
            matrix_count, given = matrix_count[model], [each.reshape(-1, 4, 4) for each in given]
        else:
            matrix_count = np.ones_like(model)
        if all(isinstance(time, float) for time in times):
            time = np.array(times)[model]
        else:
            time = np.concatenate(list(map(np.full, counts, times)))
        segments = np.array([len(scene.segmentation.names) for scene in scenes])[model]
        matrices = np.concatenate(given)
        corners = np.array([scene.corners for scene in scenes])[model.repeat(matrix_count)]
        return cls(model, starts(segments), time, matrix_count, matrices, corners @ matrices.mT)

    def __len__(self) -> int:
        return len(self.model)

    def chosen(self, wanted: Mask) -> Self:
        if wanted.all():
            return self
        each_matrix = wanted.repeat(self.matrix_count)
        return replace(
            self,
            model=self.model[wanted],
            first_id=self.first_id[wanted],
            time=self.time[wanted],
            matrix_count=self.matrix_count[wanted],
            matrices=self.matrices[each_matrix],
            boxes=self.boxes[each_matrix],
        )

    def in_view(self, world_to_clip: Floats, *, depth_limits: bool) -> Mask:
        """Whether each copy may show. Without `depth_limits`, the near and far planes cut none."""
        planes = (_PLANES if depth_limits else _PLANES[:4]) @ world_to_clip
        # NumPy reduces quickly only along leading axes, so the corners come first.
        distances = planes @ self.boxes.transpose(1, 2, 0)
        shows: Mask = ~(distances.max(axis=0) < 0).any(axis=0)
        if len(shows) > len(self):
            shows = np.logical_or.reduceat(shows, starts(self.matrix_count))
        return shows


def starts(counts: Ints) -> Ints:
    """Where each of several runs begins, if runs of `counts` entries are laid end to end."""
    return np.asarray(counts.cumsum() - counts)
