"""What passes work out about an exemplar on the GPU, kept while that exemplar is in use."""

from collections.abc import Callable

import moderngl

from realtime_style.gpu.objects import Owner
from realtime_style.render.styles.guidance import Paint


def tile_columns(paint: Paint) -> int:
    """The spheres of a mixed style lie in this many columns, and in up to as many rows."""
    return round(1 / paint.inputs["tile_size"][0]) if paint.mixed else 1


class Study(Owner):
    """Owns the latest result, and whatever was made on the way to it."""

    _latest: tuple[object, moderngl.Texture] | None = None

    def result(self, subject: object, work: Callable[[], moderngl.Texture]) -> moderngl.Texture:
        if self._latest is None or self._latest[0] != subject:
            self._latest = None
            self.release()
            self._latest = subject, work()
        return self._latest[1]
