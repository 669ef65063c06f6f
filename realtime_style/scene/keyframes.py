"""Values between keyframes, by Appendix C of glTF 2.0, for many channels and times at once."""

import numpy as np

from realtime_style.core.arrays import Floats, dot, lengths, normalized
from realtime_style.files.meshes.gltf.rig import AnimationChannel

# Key times are float32. With this share of slack, a time such as 1 / 10 has reached its key.
TIME_SLACK = 2e-7


class Track:
    """Animation channels with one path, interpolation and width, evaluated together."""

    def __init__(self, channels: list[AnimationChannel]) -> None:
        self.path = channels[0].path
        self.interpolation = channels[0].interpolation
        self.nodes = np.array([channel.node for channel in channels])
        counts = np.array([len(channel.times) for channel in channels])
        self._last = counts.cumsum() - 1
        self._first = self._last + 1 - counts
        self.times = np.concatenate([channel.times for channel in channels])
        self._values: Floats = np.concatenate([c.values for c in channels], dtype=np.float64)
        # Laid end to end on one time line, the channels need only one search.
        self._shifts = np.arange(len(channels)) * (np.ptp(self.times) + 1)
        self._line = self.times + np.repeat(self._shifts, counts)

    def at(self, times: Floats) -> Floats:
        """Values as (times, channels, width). A channel holds still beyond its keys."""
        reached = (times * (1 + TIME_SLACK))[:, None] + self._shifts
        before = (np.searchsorted(self._line, reached, "right") - 1).clip(self._first, self._last)
        if self.interpolation == "STEP":
            return np.asarray(self._values[before, 0])
        after = np.minimum(before + 1, self._last)
        span = (self.times[after] - self.times[before])[..., None]
        elapsed = (times[:, None] - self.times[before])[..., None]
        share = (elapsed / np.where(span > 0, span, np.inf)).clip(0, 1)
        start, end = self._values[before], self._values[after]
        if self.interpolation == "CUBICSPLINE":
            slopes = span * start[..., 2, :], span * end[..., 0, :]
            return _hermite(start[..., 1, :], end[..., 1, :], *slopes, share)
        blend = _slerp if self.path == "rotation" else _lerp
        return blend(start[..., 0, :], end[..., 0, :], share)


def tracks_of(channels: list[AnimationChannel]) -> list[Track]:
    groups: dict[tuple[str, str, int], list[AnimationChannel]] = {}
    for channel in channels:
        key = channel.path, channel.interpolation, channel.values.shape[2]
        groups.setdefault(key, []).append(channel)
    return [Track(group) for group in groups.values()]


def _lerp(start: Floats, end: Floats, share: Floats) -> Floats:
    return start + (end - start) * share


def _slerp(start: Floats, end: Floats, share: Floats) -> Floats:
    start, end = normalized(start), normalized(end)
    end = np.where(dot(start, end)[..., None] < 0, -end, end)  # the short way round
    angle = np.maximum(2 * np.arctan2(lengths(end - start), lengths(end + start)), 1e-9)[..., None]
    turned: Floats = np.sin((1 - share) * angle) * start + np.sin(share * angle) * end
    return normalized(turned)


def _hermite(start: Floats, end: Floats, leaving: Floats, arriving: Floats, t: Floats) -> Floats:
    ease = t * t * (3 - 2 * t)
    return _lerp(start, end, ease) + t * (1 - t) * ((1 - t) * leaving - t * arriving)
