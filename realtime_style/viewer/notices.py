"""The messages that are shown over the picture."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from realtime_style.core.errors import StyleError

NoticeLevel = Literal["info", "warning", "error"]

_SECONDS: dict[NoticeLevel, float] = {"info": 4, "warning": 12, "error": math.inf}
_MOST_SHOWN = 4


@dataclass(frozen=True)
class Notice:
    """A message, shown until the monotonic time `until`."""

    level: NoticeLevel
    text: str
    until: float


class Notices:
    """The messages, one for each topic. An error stays until it is dismissed or put right."""

    def __init__(self) -> None:
        self._by_topic: dict[str, Notice] = {}

    def post(self, topic: str, level: NoticeLevel, text: str) -> None:
        self._by_topic[topic] = Notice(level, text, time.monotonic() + _SECONDS[level])

    def warn(self, text: str) -> None:
        self.post(text, "warning", text)

    @contextmanager
    def reporting(self, topic: str, success: str = "") -> Iterator[None]:
        """Show a `StyleError` from the block instead of raising it, or else show `success`."""
        try:
            yield
        except StyleError as error:
            self.post(topic, "error", str(error))
        else:
            self.dismiss(topic)
            if success:
                self.post(topic, "info", success)

    def dismiss(self, topic: str) -> None:
        self._by_topic.pop(topic, None)

    def clear(self) -> None:
        self._by_topic.clear()

    def showing(self, now: float) -> dict[str, Notice]:
        everything = self._by_topic.copy()  # a loading thread may be adding a warning
        current = [(topic, notice) for topic, notice in everything.items() if notice.until > now]
        return dict(current[-_MOST_SHOWN:])
