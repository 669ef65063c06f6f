"""Renders the 3D mode into the textures that the window shows, only when something has changed."""

import time
from dataclasses import dataclass, field

import moderngl
import numpy as np

from realtime_style.core.arrays import Size
from realtime_style.core.errors import DriverError, InputError, StyleError
from realtime_style.gpu.compute import require_compute
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.timing import time_by_pass
from realtime_style.render.frame import Frame, state_of
from realtime_style.render.grouping import settings_in_effect
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.scene.scene import Scene
from realtime_style.styles.baked import TAGS
from realtime_style.styles.style import Framing, model_style
from realtime_style.viewer.drafts import NO_DRAFT, DraftChooser, material_looks_alike
from realtime_style.viewer.editor import SceneEditor
from realtime_style.viewer.inputs import RenderInputs

_CHECKER_SQUARES = 48  # along the picture's shorter side
_LINES_ACROSS = 400  # the selection's outline is this many times thinner than that side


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
    """The diagnostic views and marks that the window adds to a frame. Exports have none."""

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

    def take(self, frame: Frame, inputs: RenderInputs, inspection: Inspection) -> None:
        if inspection.guide is not None:
            state_of(frame).show(inspection.guide)
        size = frame.texture.size
        if size != self.image.size:
            self.release()
            self._allocate(size)
        checkered = inputs.settings.background is not None and not inspection.guide
        self._device.begin_pass("present", self._target)
        self._device.shader("viewer/present.frag").draw(
            picture=frame.texture, checker=min(size) / _CHECKER_SQUARES if checkered else 0
        )
        if inspection.selected:
            self._outline(frame, [name in inspection.selected for name in inputs.scene.segments])

    def _outline(self, frame: Frame, selected: list[bool]) -> None:
        table = np.zeros((len(selected) // TAGS + 1, TAGS + 1), np.uint8)
        banks, tags = np.divmod(np.flatnonzero(selected), TAGS)
        table[banks, tags + 1] = 1
        guides, cell = state_of(frame).guides(), state_of(frame).buffers.scale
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
    """Draws the textures `painted` and, for a split view, `plain`, which may be a `draft`."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        device = self.keep(Device(ctx))
        self._renderer = self.keep(Renderer((1, 1), ctx=ctx))
        self.painted, self.plain = self.keep(FrameCopy(device)), self.keep(FrameCopy(device))
        self.draft = NO_DRAFT
        self.pass_seconds: dict[str, float] = {}
        self.automatic: dict[str, int] = {}  # the values in effect of the settings that allow None
        self._drafts = DraftChooser()
        self.refining: RefineProgress | None = None
        self._shown: tuple[RenderInputs, Size, Inspection] | None = None
        self._frame: Frame | None = None  # the frame of `_shown`, unless drawing it failed

    def show(
        self, inputs: RenderInputs, size: Size, inspection: Inspection, budget: float | None = None
    ) -> bool:
        """Draw if anything has changed, and say so. A `budget` in seconds allows a draft."""
        request = inputs, size, inspection
        if request == self._shown and (self.draft == NO_DRAFT or budget is not None):
            return False
        self._shown, self.draft = request, NO_DRAFT  # a failure is not tried again
        self._frame = self.refining = None
        if refines := inputs.settings.method == "patchmatch":  # `refine` runs PatchMatch later
            inputs = inputs.with_settings(method="blit")
        scene, orbit, style, settings, _ = inputs
        effective = settings_in_effect(model_style(style), settings)
        framing = Framing(scene, orbit.camera(scene), size, settings.pixel_scale)
        diameter = model_style(style).exemplar_size(framing, effective)
        if budget is not None and not effective.pixel_art:  # pixel art has few pixels already
            # A false-colour view needs the guides and the chunks that a material skips.
            material = not inspection.guide and material_looks_alike(model_style(style), effective)
            self.draft = self._drafts.choose(budget, material=material)
        if (draft := self.draft) != NO_DRAFT:
            inputs = inputs._replace(settings=draft.applied_to(settings, diameter))
            size = max(round(size[0] * draft.scale), 1), max(round(size[1] * draft.scale), 1)

        start = time.perf_counter()
        self._renderer.resize(size)
        try:
            self._draw_sides(inputs, inspection)
        except (InputError, DriverError):  # a bad background or grain must not freeze the picture
            self._draw_sides(inputs.with_settings(background=None, grain=None), inspection)
            raise
        self.ctx.finish()
        self._drafts.record(time.perf_counter() - start, draft)
        self.refining = RefineProgress(settings.refine) if refines else None
        return True

    def refine(self, editor: SceneEditor) -> None:
        """Take the next step of PatchMatch, if one is due. A failure becomes a notice."""
        refining, frame = self.refining, self._frame
        if not (refining and frame and self._shown) or refining.done or self.draft != NO_DRAFT:
            return
        (inputs, _, inspection), start = self._shown, time.perf_counter()
        try:
            require_compute(self.ctx, "Refine")  # before the last frame is given up
            self._frame = None
            if refining.energies:
                frame = state_of(frame).refined()
            else:
                frame = inputs.with_settings(refine=0).render(self._renderer)
            refining.energies.append(state_of(frame).energy())
            self.painted.take(frame, inputs, inspection)
            self._frame = frame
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
            if self._frame is not None or not editor.revert_painting(error):
                editor.notices.post("render", "error", str(error))
        if self._frame is not None:
            editor.mark_drawn()

    def segment_at(self, scene: Scene, across: float, down: float) -> int | None:
        """The segment of `scene` at these fractions of the last picture, from its top left."""
        if not (self._frame and self._shown) or self._shown[0].scene is not scene:
            return None
        ids = self._frame.read_guide("segment")
        shape = np.array(ids.shape)
        row, column = (shape * (down, across)).clip(0, shape - 1).astype(int)
        return None if ids[row, column] < 0 else int(ids[row, column])

    def _draw_sides(self, inputs: RenderInputs, inspection: Inspection) -> None:
        if inspection.split:
            matcap = inputs.with_settings(method="matcap")
            self.plain.take(matcap.render(self._renderer), matcap, Inspection())
        frames = [inputs.render(self._renderer)]
        if inspection.timed:  # Time a second frame, which has nothing left to compile or upload.
            self.pass_seconds = time_by_pass(
                workspace_of(self._renderer).device,
                lambda: frames.append(inputs.render(self._renderer)),
            )
        self.painted.take(frames[-1], inputs, inspection)
        frame = self._frame = frames[-1]
        cell = self.automatic["pixel_scale"] = state_of(frame).buffers.scale
        drawn = max(state_of(frame).inputs.guidance.exemplar.size)
        self.automatic["exemplar_size"] = round(drawn * cell / self.draft.scale)
