"""`run_benchmark` and its baselines. They are timed in turn, so a busy machine slows them alike."""

import statistics
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial

import moderngl
import numpy as np

from realtime_style.bench.subjects import checked_subjects, guide_frames, lumpy_knot, sphere_pixels
from realtime_style.core.arrays import Floats, Mask, Pixels, Size
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.timing import time_by_pass, time_whole
from realtime_style.render.frame import Frame, state_of
from realtime_style.render.passes.refine import PURPOSE, Refinement
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene
from realtime_style.styles.spheres.style import Sphere, disc_mask
from realtime_style.styles.style import Style

ITERATIONS = 16  # of PatchMatch, from each start


@dataclass(frozen=True)
class Step:
    """The energy after an iteration, and the milliseconds that the search has taken so far."""

    energy: float
    time: float


@dataclass(frozen=True)
class Timings:
    """What `run_benchmark` measured. Times are medians in milliseconds, and include the GPU's."""

    triangles: int
    coverage: float  # share of the frame that the model covers
    passes: dict[str, float]  # of a default frame, with no two fused, waiting after each
    default: float  # the same frame, waiting only at its end
    screen: float  # with screen motion
    plain: float  # with screen motion and no antialiasing: what `literal` does, plus rasterizing
    matcap: float  # without antialiasing
    literal: float  # Algorithm 1 as printed and a 3x3 vote, without rasterizing
    python: float  # of a default frame, with the driver's draw calls left out
    guides: dict[str, float] = field(default_factory=dict)  # a frame of each kind, if asked for
    starts: dict[str, list[Step]] = field(default_factory=dict)  # of PatchMatch, if asked for


def run_benchmark(
    scene: Scene | int,
    style: Style,
    *,
    size: Size,
    yaw: float = 0,
    zoom: float = 1,
    repeats: int = 7,
    guides: bool = False,
    refine: bool = False,
    device: int | None = None,
) -> Timings:
    """Time frames of `scene`, or of a generated knot if it is a number of triangles.

    With `guides`, every other kind of guide and each option is timed too. With `refine`, so is
    each iteration of PatchMatch, from StyleBlit's field and from a random one.
    """
    model, style = checked_subjects(scene, style, repeats)
    default, screen = BlitSettings(), BlitSettings(motion="screen")
    with Renderer(size, device=device) as renderer, ExitStack() as cleanup:
        cleanup.enter_context(workspace_of(renderer).working())
        gpu = workspace_of(renderer).device

        def draw(settings: BlitSettings = default) -> Frame:
            return renderer.render(model, Camera.orbit(model, yaw=yaw, zoom=zoom), style, settings)

        coverage = float(draw().read_guide("mask").mean())
        literal = LiteralBlit(gpu, draw(screen), style, screen)
        cleanup.callback(literal.release)
        plain = replace(screen, antialias=False)
        matcap = replace(plain, method="matcap")
        methods: dict[str, Callable[[], object]] = {
            "default": draw,
            "screen": lambda: draw(screen),
            "plain": lambda: draw(plain),
            "matcap": lambda: draw(matcap),
            "literal": literal.render,
        }
        wholes, parts = [], []
        for _ in range(1 + repeats):
            wholes.append(_time_each(gpu, methods))
            unfused = replace(state_of(draw()).inputs, fused=False)
            parts.append(time_by_pass(gpu, partial(workspace_of(renderer).draw, unfused)))
        frames = {}
        if guides:
            subject = scene if isinstance(scene, Scene) else lumpy_knot(scene, unwrapped=True)
            frames = guide_frames(renderer, subject, style, yaw=yaw, zoom=zoom, device=device)
        kinds = [_time_each(gpu, frames) for _ in range(1 + repeats)]
        return Timings(
            triangles=model.triangle_count,
            coverage=coverage,
            passes=_medians(parts),
            guides=_medians(kinds),
            starts=compare_starts(draw()) if refine and coverage else {},
            python=_python_alone(gpu, draw),
            **_medians(wholes),
        )


def _python_alone(gpu: Device, run: Callable[[], object]) -> float:
    """The milliseconds that `run` takes with drawing mocked out, which leaves Python's share."""
    from unittest import mock  # It is slow to import.

    with (
        mock.patch.object(moderngl.VertexArray, "render", lambda *_: None),
        mock.patch.object(gpu, "clear_colour", lambda *_: None),
        mock.patch.object(gpu, "clear_depth", lambda: None),
    ):
        return statistics.median(time_whole(gpu, run) for _ in range(100)) * 1000


def _time_each(gpu: Device, runs: Mapping[str, Callable[[], object]]) -> dict[str, float]:
    return {name: time_whole(gpu, run) for name, run in runs.items()}


def _medians(rounds: list[dict[str, float]]) -> dict[str, float]:
    """Median milliseconds by name, without the first round, which compiles the shaders."""
    timed = rounds[1:]
    return {name: statistics.median(times[name] for times in timed) * 1000 for name in timed[0]}


class LiteralBlit(Owner):
    """Algorithm 1 and the vote as the paper prints them, without this renderer's shortcuts.

    They run on the normals of `frame`, so rasterizing is not timed.
    """

    def __init__(self, device: Device, frame: Frame, style: Sphere, settings: BlitSettings) -> None:
        super().__init__(device.ctx)
        self._device = device
        sphere = sphere_pixels(frame, style)
        diameter = len(sphere)
        sources = self.texture(frame.texture.size, 2, "i2")
        self.colour = self.texture(frame.texture.size, 4)
        self._passes = (
            ("literal_chunks", self.framebuffer(sources)),
            ("literal_vote", self.framebuffer(self.colour)),
        )
        jitter = np.random.default_rng(0).integers(256, size=(256, 256, 4))
        target = _encoded(frame.read_guide("normal"), frame.read_guide("mask"))
        self._inputs = {
            "target_guide": self.picture(target),
            "source_guide": self.picture(_encoded(_sphere_normals(diameter), disc_mask(diameter))),
            "jitter_table": self.picture(jitter),
            "paint": self.picture(sphere),
            "sources": sources,
            "levels": settings.levels,
            "threshold": settings.threshold,
        }

    def render(self) -> None:
        for name, target in self._passes:
            self._device.begin_pass(name, target)
            self._device.shader(f"bench/{name}.frag").draw(self._inputs)


def _sphere_normals(diameter: int) -> Floats:
    across = (np.arange(diameter) + 0.5) / diameter * 2 - 1
    x, y = np.meshgrid(across, -across)
    return np.dstack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 0))])


def _encoded(normals: Floats, mask: Mask) -> Pixels:
    rgba = np.dstack([normals * 127.5 + 127.5, np.full(mask.shape, 255, np.float32)])
    pixels: Pixels = np.rint(rgba * mask[..., None]).astype(np.uint8)
    return pixels


def compare_starts(frame: Frame) -> dict[str, list[Step]]:
    """PatchMatch's steps from the field of `frame` and from a random one. Step 0 is the start."""
    state = state_of(frame)
    gpu = state.workspace.device
    with gpu.computing("refine", PURPOSE) as kernels, Owner(gpu.ctx).scope() as owner:
        start = partial(Refinement, kernels, state.buffers, state.inputs)
        with start().scope() as compiling:
            compiling.iterate()
        runs = {"StyleBlit": owner.keep(start()), "random": owner.keep(start(scattered=True))}
        steps = {name: [Step(run.measure(), 0)] for name, run in runs.items()}
        for _ in range(ITERATIONS):
            for name, run in runs.items():
                spent = steps[name][-1].time + 1000 * time_whole(gpu, run.iterate)
                steps[name].append(Step(run.measure(), spent))
        return steps
