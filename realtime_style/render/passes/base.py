"""What every pass is given, and what it implements."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from realtime_style.gpu.objects import Owner
from realtime_style.render.buffers import FrameBuffers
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


class Pass(Owner, ABC):
    """One step of a frame.

    A pass is built when it first applies, and released with `buffers`. It makes the textures and
    framebuffers of its own in `allocate`, with `self.texture` and `self.framebuffer`.
    """

    def __init__(self, buffers: FrameBuffers) -> None:
        super().__init__(buffers.ctx)
        self.buffers, self.guides, self.device = buffers, buffers.guides, buffers.device
        with self.building():
            self.allocate()

    def allocate(self) -> None:
        pass

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return True

    @abstractmethod
    def run(self, frame: FrameInputs) -> None:
        """Issue the pass's GL work."""
