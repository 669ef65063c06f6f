"""Drawing, moving and resizing a rectangle on a picture, in its pixels from the top left."""

from realtime_style.core.arrays import Size

Rectangle = tuple[int, int, int, int]  # x, y, width, height
Point = tuple[float, float]
Grip = tuple[int, int]  # on each axis: -1 for the near side, 1 for the far one, 0 for neither

INSIDE: Grip = (0, 0)
_SMALLEST = 8


def grip_at(rectangle: Rectangle, point: Point, reach: float) -> Grip | None:
    """The side or corner within `reach` of `point`, or the inside. None if it is elsewhere."""
    sides = []
    for start, length, at in zip(rectangle[:2], rectangle[2:], point, strict=True):
        if not start - reach <= at <= start + length + reach:
            return None
        rim = min(reach, length / 4)  # a small one keeps a middle to be moved by
        sides.append(-1 if at < start + rim else 1 if at > start + length - rim else 0)
    return sides[0], sides[1]


def spanned(first: Point, second: Point, size: Size) -> Rectangle:
    """The rectangle between two corners, within the picture."""
    (x, width), (y, height) = map(_span, first, second, size)
    return x, y, width, height


def dragged(rectangle: Rectangle, grip: Grip, offset: Point, size: Size) -> Rectangle:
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
    low, high = sorted(min(max(round(it), 0), room) for it in (fixed, moved))
    length = min(max(high - low, _SMALLEST), room)
    start = low if moved >= fixed else high - length
    return min(max(start, 0), room - length), length
