"""Messages shown over the model."""

import math
import time
from dataclasses import dataclass
from typing import Literal

NoticeLevel = Literal["info", "warning", "error"]

_SECONDS: dict[NoticeLevel, float] = {"info": 4, "warning": 12, "error": math.inf}
_MOST = 4


@dataclass(frozen=True)
class Notice:
    level: NoticeLevel
    text: str
    until: float


class Notices:
    """One message for each topic. An error stays until it is dismissed or put right."""

    def __init__(self) -> None:
        self._by_topic: dict[str, Notice] = {}

    def post(self, topic: str, level: NoticeLevel, text: str) -> None:
        self._by_topic[topic] = Notice(level, text, time.monotonic() + _SECONDS[level])

    def warn(self, text: str) -> None:
        self.post(text, "warning", text)

    def dismiss(self, topic: str) -> None:
        self._by_topic.pop(topic, None)

    def clear(self) -> None:
        self._by_topic.clear()

    def showing(self, now: float) -> dict[str, Notice]:
        everything = self._by_topic.copy()  # a loading thread may be adding a warning
        return dict([(topic, it) for topic, it in everything.items() if it.until > now][-_MOST:])
