"""What every pass is given, and what it implements."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from realtime_style.render.buffers import FramePart
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Guidance
from realtime_style.scene.shot import Shot


@dataclass(frozen=True)
class FrameInputs:
    """One frame's inputs, on the GPU and with every automatic choice made."""

    guidance: Guidance
    shot: Shot
    settings: BlitSettings
    time: float


class Pass(FramePart, ABC):
    """One step of a frame. It is built when it first applies."""

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return True

    @abstractmethod
    def run(self, frame: FrameInputs) -> None:
        """Issue the pass's GL work."""
