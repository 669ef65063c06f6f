"""`run_benchmark`. The methods are timed in turn, so that a busy machine slows them alike."""

import statistics
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

import moderngl

from realtime_style.bench.kinds import guide_frames
from realtime_style.bench.literal import LiteralBlit
from realtime_style.bench.refining import Step, compare_starts
from realtime_style.bench.subject import lumpy_knot
from realtime_style.core.arrays import Size
from realtime_style.core.checks import check_number
from realtime_style.core.errors import SettingsError
from realtime_style.gpu.device import Device
from realtime_style.gpu.timing import time_by_pass, time_whole
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene
from realtime_style.styles.spheres.style import Sphere
from realtime_style.styles.style import Style


@dataclass(frozen=True)
class Timings:
    """What `run_benchmark` measured. Times are medians in milliseconds, waiting for the GPU."""

    triangles: int
    coverage: float  # share of the frame that the model covers
    passes: dict[str, float]  # of a frame with default settings, waiting after each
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
    if not isinstance(style, Sphere):
        raise SettingsError(f"the benchmark takes one painted sphere, not {style!r}")
    check_number("repeats", repeats, 1, whole=True)
    if not isinstance(scene, Scene):
        check_number("triangles", scene, 48, 20_000_000, whole=True)
    model = scene if isinstance(scene, Scene) else lumpy_knot(scene)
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
        for _ in range(1 + repeats):  # The first round compiles the shaders.
            wholes.append({name: time_whole(gpu, run) for name, run in methods.items()})
            parts.append(time_by_pass(gpu, draw))
        kinds: list[dict[str, float]] = [{}, {}]
        if guides:
            subject = scene if isinstance(scene, Scene) else lumpy_knot(scene, unwrapped=True)
            frames = guide_frames(renderer, subject, style, yaw=yaw, zoom=zoom, device=device)
            kinds = [
                {name: time_whole(gpu, run) for name, run in frames.items()}
                for _ in range(1 + repeats)
            ]
        return Timings(
            triangles=model.triangle_count,
            coverage=coverage,
            passes=_medians(parts[1:]),
            guides=_medians(kinds[1:]),
            starts=compare_starts(draw()) if refine and coverage else {},
            python=_python_alone(gpu, draw),
            **_medians(wholes[1:]),
        )


def _python_alone(gpu: Device, run: Callable[[], object]) -> float:
    """Milliseconds without the draw calls, inside which a software driver does its drawing."""
    from unittest import mock  # It is slow to import.

    with (
        mock.patch.object(moderngl.VertexArray, "render", _nothing),
        mock.patch.object(moderngl.Framebuffer, "clear", _nothing),
    ):
        return statistics.median(time_whole(gpu, run) for _ in range(100)) * 1000


def _nothing(*_: object) -> None:
    pass


def _medians(rounds: list[dict[str, float]]) -> dict[str, float]:
    return {name: statistics.median(times[name] for times in rounds) * 1000 for name in rounds[0]}
