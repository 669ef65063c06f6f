"""Where a picture lies in its pane. Both are measured in pixels from the top left."""

from dataclasses import dataclass, replace
from typing import Self

from realtime_style.core.arrays import Size
from realtime_style.viewer.photo.rectangles import Point

_MOST_ZOOM = 32
_FILL = 0.96  # of the pane, by a fitted picture, so that its edges can be seen and grasped


@dataclass(frozen=True)
class Lens:
    picture: Size
    pane: Size = (1, 1)
    chosen_zoom: float | None = None  # None fits the picture, whatever the pane's size
    center: Point = (0, 0)  # the picture's point in the middle of the pane

    @property
    def zoom(self) -> float:
        return self.chosen_zoom or self._fit

    @property
    def corner(self) -> tuple[int, int]:
        """The picture's top left. It is a whole pixel, so that 1:1 shows the very pixels."""
        x, y = map(self._start, self.picture, self.pane, self.center)
        return x, y

    def to_picture(self, point: Point) -> Point:
        left, top = self.corner
        return (point[0] - left) / self.zoom, (point[1] - top) / self.zoom

    def to_pane(self, point: Point) -> Point:
        left, top = self.corner
        return left + point[0] * self.zoom, top + point[1] * self.zoom

    def pixel_at(self, point: Point) -> tuple[int, int] | None:
        (x, y), (width, height) = self.to_picture(point), self.picture
        return (int(x), int(y)) if 0 <= x < width and 0 <= y < height else None

    def fitted(self) -> Self:
        return replace(self, chosen_zoom=None)

    def at_zoom(self, zoom: float, about: Point | None = None) -> Self:
        """What lies at the pane's point `about`, or else in its middle, stays there."""
        if zoom <= self._fit < 1:
            return self.fitted()
        zoom = min(max(zoom, min(self._fit, 1)), max(_MOST_ZOOM, self._fit))
        middle = self._middle
        about = about or middle
        x, y = self.to_picture(about)
        center = x + (middle[0] - about[0]) / zoom, y + (middle[1] - about[1]) / zoom
        return replace(self, chosen_zoom=zoom, center=center)

    def panned(self, right: float, down: float) -> Self:
        x, y = self._middle
        return replace(self, center=self.to_picture((x - right, y - down)))

    @property
    def _fit(self) -> float:
        return _FILL * min(self.pane[0] / self.picture[0], self.pane[1] / self.picture[1])

    @property
    def _middle(self) -> Point:
        return self.pane[0] / 2, self.pane[1] / 2

    def _start(self, length: int, room: int, center: float) -> int:
        spare, margin = room - length * self.zoom, room * (1 - _FILL) / 2
        if spare >= 2 * margin:
            return round(spare / 2)
        return round(min(max(room / 2 - center * self.zoom, spare - margin), margin))
