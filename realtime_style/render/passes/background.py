"""Filling the frame with its background, and enlarging pixel art to the output's size."""

import moderngl

from realtime_style.files.images.background import parse_colour, picture_version, read_picture
from realtime_style.gpu.uploads import LastResult
from realtime_style.render.passes.base import FrameInputs, Pass, Scope


class BackgroundPass(Pass):
    """Fills the frame with the background's colour or picture."""

    runs_for = Scope.FRAME

    def allocate(self) -> None:
        self._picture = self.keep(LastResult(self.ctx))

    def run(self, frame: FrameInputs) -> None:
        background = frame.settings.background
        colour = parse_colour(background)
        picture = self._load(background) if background is not None and colour is None else None
        self.device.begin_pass("background", self.buffers.colour_target, clear=colour)
        if picture is not None:
            self.device.shader("render/passes/copy.frag").draw(picture=picture)

    def _load(self, path: str) -> moderngl.Texture:
        return self._picture.get(
            picture_version(path), lambda owner: owner.picture(read_picture(path, self.guides.size))
        )


class EnlargePass(Pass):
    """Enlarges pixel art from its grid to the output's size."""

    runs_for = Scope.FRAME

    def allocate(self) -> None:
        self._target = self.framebuffer(self.buffers.output)

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return bool(frame.settings.pixel_art)

    def run(self, frame: FrameInputs) -> None:
        buffers = self.buffers
        if buffers.scale > 1:
            self.device.begin_pass("enlarge", self._target)
            self.device.shader("render/passes/enlarge.frag").draw(
                picture=buffers.colour, scale=buffers.scale, overhang=buffers.overhang
            )
