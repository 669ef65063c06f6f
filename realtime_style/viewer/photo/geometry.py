"""The geometry of dragging rectangles and of zooming panes, in pixels from the top left."""

from dataclasses import dataclass, replace
from typing import Self

from realtime_style.core.arrays import Size

Rectangle = tuple[int, int, int, int]  # x, y, width, height
Position = tuple[float, float]
Pixel = tuple[int, int]
Grip = tuple[int, int]  # on each axis: -1 for the near side, 1 for the far one, 0 for neither

INSIDE: Grip = (0, 0)
_SMALLEST = 8  # pixels a side
_MOST_ZOOM = 32
_FILL = 0.96  # the share of its pane that a fitted picture fills, so that its edges can be dragged


def grip_at(rectangle: Rectangle, point: Position, reach: float) -> Grip | None:
    """The side or corner within `reach` of `point`, or the inside. None if it is elsewhere."""
    sides = []
    for start, length, at in zip(rectangle[:2], rectangle[2:], point, strict=True):
        if not start - reach <= at <= start + length + reach:
            return None
        rim = min(reach, length / 4)  # a small rectangle keeps a middle to drag
        sides.append(-1 if at < start + rim else 1 if at > start + length - rim else 0)
    return sides[0], sides[1]


def spanned(first: Position, second: Position, size: Size) -> Rectangle:
    """The rectangle between two corners, within the picture."""
    (x, width), (y, height) = map(_span, first, second, size)
    return x, y, width, height


def dragged(rectangle: Rectangle, grip: Grip, offset: Position, size: Size) -> Rectangle:
    spans = []
    for start, length, side, by, room in zip(
        rectangle[:2], rectangle[2:], grip, offset, size, strict=True
    ):
        if grip == INSIDE:
            spans.append((min(max(round(start + by), 0), room - length), length))
        elif side < 0:
            spans.append(_span(start + length, start + by, room))
        else:
            spans.append(_span(start, start + length + side * by, room))
    (x, width), (y, height) = spans
    return x, y, width, height


def _span(fixed: float, moved: float, room: int) -> tuple[int, int]:
    low, high = sorted(min(max(round(edge), 0), room) for edge in (fixed, moved))
    length = min(max(high - low, _SMALLEST), room)
    start = low if moved >= fixed else high - length
    return min(max(start, 0), room - length), length


@dataclass(frozen=True)
class PaneTransform:
    """The zoom and pan that place a picture in its pane."""

    picture: Size
    pane: Size = (1, 1)
    chosen_zoom: float | None = None  # None fits the picture, whatever the pane's size
    center: Position = (0, 0)  # the picture's point in the middle of the pane

    @property
    def zoom(self) -> float:
        return self.chosen_zoom or self._fit

    @property
    def corner(self) -> tuple[int, int]:
        """The picture's top left in the pane. It is a whole pixel, so that 1:1 is not resampled."""
        x, y = map(self._start, self.picture, self.pane, self.center)
        return x, y

    def to_picture(self, point: Position) -> Position:
        left, top = self.corner
        return (point[0] - left) / self.zoom, (point[1] - top) / self.zoom

    def to_pane(self, point: Position) -> Position:
        left, top = self.corner
        return left + point[0] * self.zoom, top + point[1] * self.zoom

    def pixel_at(self, point: Position) -> Pixel | None:
        (x, y), (width, height) = self.to_picture(point), self.picture
        return (int(x), int(y)) if 0 <= x < width and 0 <= y < height else None

    def fitted(self) -> Self:
        return replace(self, chosen_zoom=None)

    def at_zoom(self, zoom: float, about: Position | None = None) -> Self:
        """Zoom about the pane's point `about`, or else about its middle."""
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
    def _middle(self) -> Position:
        return self.pane[0] / 2, self.pane[1] / 2

    def _start(self, length: int, room: int, center: float) -> int:
        spare, margin = room - length * self.zoom, room * (1 - _FILL) / 2
        if spare >= 2 * margin:
            return round(spare / 2)
        return round(min(max(room / 2 - center * self.zoom, spare - margin), margin))
