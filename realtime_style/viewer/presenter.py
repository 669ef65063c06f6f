"""Renders the 3D mode into the textures that the window shows, only when something has changed."""

import time
from dataclasses import dataclass, field

import moderngl
import numpy as np

from realtime_style.core.arrays import Mask, Size
from realtime_style.core.errors import DriverError, InputError, StyleError
from realtime_style.gpu.compute import require_compute
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.timing import time_by_pass
from realtime_style.render.frame import Frame, state_of
from realtime_style.render.renderer import Renderer, settings_in_effect, workspace_of
from realtime_style.scene.scene import Scene
from realtime_style.styles.limits import TAGS
from realtime_style.styles.style import Framing, model_style
from realtime_style.viewer.editor import RenderInputs, SceneEditor
from realtime_style.viewer.resolution import DraftScaler, draft_settings

_CHECKER_SQUARES = 48  # along the picture's shorter side
_LINES_ACROSS = 400  # that side's length, in widths of the selection's outline


@dataclass
class RefineProgress:
    """The progress of PatchMatch, which runs one iteration a frame so that the window responds.

    `energies` starts with that of StyleBlit's field, and gains one with each iteration.
    """

    iterations: int
    energies: list[float] = field(default_factory=list)
    seconds: float = 0

    @property
    def done(self) -> bool:
        return len(self.energies) > self.iterations

    def __str__(self) -> str:
        if not self.energies:
            return "refines at rest"
        count = len(self.energies) - 1
        state = "refined" if self.done else f"refining {count}/{self.iterations}"
        first, last = self.energies[0], self.energies[-1]
        return f"{state}: energy {first:,.0f} to {last:,.0f} in {self.seconds:.1f} s"


@dataclass(frozen=True)
class Inspection:
    """Aids that are drawn with a frame in the window. None of them reaches an export."""

    split: bool = False  # also draw plain MatCap
    guide: str | None = None  # a false-colour view to show instead of the paint
    timed: bool = False  # wait for each pass, to time it
    selected: frozenset[str] = frozenset()  # segments to draw a line round


class FrameCopy(Owner):
    """An opaque copy of a frame, which outlasts the renderer's next one."""

    def __init__(self, device: Device) -> None:
        super().__init__(device.ctx)
        self._device = device
        self._allocate((1, 1))

    def take(self, frame: Frame, *, checkered: bool) -> None:
        size = frame.texture.size
        if size != self.image.size:
            self.release()
            self._allocate(size)
        self._device.begin_pass("present", self._target)
        self._device.shader("viewer/present.frag").draw(
            picture=frame.texture, checker=min(size) / _CHECKER_SQUARES if checkered else 0
        )

    def mark(self, frame: Frame, selected: Mask) -> None:
        """Draw a line round the segments that are `selected`."""
        table = np.zeros((len(selected) // TAGS + 1, TAGS + 1), np.uint8)
        groups, tags = np.divmod(np.flatnonzero(selected), TAGS)
        table[groups, tags + 1] = 1
        guides, cell = state_of(frame).buffers.guides, state_of(frame).buffers.scale
        with Owner(self.ctx).scope() as scratch:
            self._device.begin_pass("selection", self._target)
            self._device.shader("viewer/selection.frag", MANY_OBJECTS=guides.many_objects).draw(
                guides.inputs,
                selected=scratch.picture(table[::-1, :, None], "u1"),
                cell=cell,
                overhang=guides.size[1] * cell - self.image.height,
                width=max(round(min(self.image.size) / _LINES_ACROSS), 1),
            )

    def _allocate(self, size: Size) -> None:
        self.image = self.texture(size, 4)
        self.image.filter = moderngl.LINEAR, moderngl.LINEAR
        self._target = self.framebuffer(self.image)


class Presenter(Owner):
    """Draws the textures `painted` and, for a split view, `plain`, at `scale` of the full size."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        device = self.keep(Device(ctx))
        self._renderer = self.keep(Renderer((1, 1), ctx=ctx))
        self.painted, self.plain = self.keep(FrameCopy(device)), self.keep(FrameCopy(device))
        self.scale = 1.0
        self.pass_seconds: dict[str, float] = {}
        self.automatic: dict[str, int] = {}  # the values in effect of the settings that allow None
        self._scaler = DraftScaler()
        self.refining: RefineProgress | None = None
        self._shown: tuple[RenderInputs, Size, Inspection] | None = None
        self._latest: tuple[Frame, Scene] | None = None

    def show(
        self, inputs: RenderInputs, size: Size, inspection: Inspection, budget: float | None = None
    ) -> bool:
        """Draw if anything has changed, and say so. A `budget` in seconds allows a draft."""
        request = inputs, size, inspection
        if request == self._shown and (self.scale == 1 or budget is not None):
            return False
        self._shown, self.scale = request, 1  # a failure is not tried again
        self._latest = self.refining = None
        if refines := inputs.settings.method == "patchmatch":  # `refine` runs PatchMatch later
            inputs = inputs.with_settings(method="blit")
        scene, orbit, style, settings, _ = inputs
        effective = settings_in_effect(model_style(style), settings)
        framing = Framing(scene, orbit.camera(scene), size, settings.pixel_scale)
        pixel_art, diameter = (
            effective.pixel_art,
            model_style(style).exemplar_size(framing, effective),
        )
        if budget is not None and not pixel_art:  # pixel art has few pixels already
            self.scale = self._scaler.scale_for(budget)
        if self.scale < 1:
            inputs = inputs._replace(settings=draft_settings(settings, diameter, self.scale))
            size = max(round(size[0] * self.scale), 1), max(round(size[1] * self.scale), 1)

        start = time.perf_counter()
        self._renderer.resize(size)
        try:
            self._draw_sides(inputs, inspection)
        except (InputError, DriverError):  # a bad background or grain must not freeze the picture
            self._draw_sides(inputs.with_settings(background=None, grain=None), inspection)
            raise
        self.ctx.finish()
        self._scaler.record(time.perf_counter() - start, self.scale)
        self.refining = RefineProgress(settings.refine) if refines else None
        return True

    def refine(self, editor: SceneEditor) -> None:
        """Take the next step of PatchMatch, if one is due. A failure becomes a notice."""
        refining, latest = self.refining, self._latest
        if refining is None or refining.done or self.scale < 1 or not (self._shown and latest):
            return
        (inputs, _, inspection), start = self._shown, time.perf_counter()
        try:
            require_compute(self.ctx, "Refine")  # before the last frame is given up
            self._latest = None
            if refining.energies:
                frame = state_of(latest[0]).refined()
            else:
                frame = inputs.with_settings(refine=0).render(self._renderer)
            refining.energies.append(state_of(frame).energy())
            self._take(self.painted, frame, inputs, inspection)
            self._latest = frame, inputs.scene
            refining.seconds += time.perf_counter() - start
        except StyleError as error:
            self.refining = None
            editor.notices.post("render", "error", str(error))

    def present(
        self, editor: SceneEditor, size: Size, inspection: Inspection, budget: float | None = None
    ) -> None:
        """Draw what the editor holds. A failure becomes a notice, and leaves the last picture."""
        try:
            if self.show(editor.inputs(), size, inspection, budget):
                editor.notices.dismiss("render")
        except StyleError as error:
            if self._latest is not None or not editor.revert_painting(error):
                editor.notices.post("render", "error", str(error))
        if self._latest is not None:
            editor.mark_drawn()

    def segment_at(self, scene: Scene, across: float, down: float) -> int | None:
        """The segment of `scene` at these fractions of the last picture, from its top left."""
        if self._latest is None or self._latest[1] is not scene:
            return None
        ids = self._latest[0].read_guide("segment")
        row, column = (
            min(max(int(a * n), 0), n - 1) for a, n in zip((down, across), ids.shape, strict=True)
        )
        return None if ids[row, column] < 0 else int(ids[row, column])

    def _draw_sides(self, inputs: RenderInputs, inspection: Inspection) -> None:
        if inspection.split:
            self._draw(self.plain, inputs.with_settings(method="matcap"), Inspection())
        frame = self._draw(self.painted, inputs, inspection)
        self._latest = frame, inputs.scene
        cell = self.automatic["pixel_scale"] = state_of(frame).buffers.scale
        drawn = max(state_of(frame).inputs.guidance.exemplar.size)
        self.automatic["exemplar_size"] = round(drawn * cell / self.scale)

    def _draw(self, picture: FrameCopy, inputs: RenderInputs, inspection: Inspection) -> Frame:
        frames = [inputs.render(self._renderer)]
        if inspection.timed:  # a second time, with nothing left to compile or upload
            self.pass_seconds = time_by_pass(
                workspace_of(self._renderer).device,
                lambda: frames.append(inputs.render(self._renderer)),
            )
        self._take(picture, frames[-1], inputs, inspection)
        return frames[-1]

    def _take(
        self, picture: FrameCopy, frame: Frame, inputs: RenderInputs, inspection: Inspection
    ) -> None:
        scene, settings = inputs.scene, inputs.settings
        if inspection.guide is not None:
            state_of(frame).show(inspection.guide)
        picture.take(frame, checkered=settings.background is not None and not inspection.guide)
        if inspection.selected:
            picture.mark(frame, np.array([name in inspection.selected for name in scene.segments]))
