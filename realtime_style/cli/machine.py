"""`info` and `bench`, which report on this machine in Markdown that also reads as plain text."""

import platform
import tempfile
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter
from rich import box
from rich.console import Console
from rich.table import Column, Table

import realtime_style as rs
from realtime_style.bench.crowd import compare_crowd
from realtime_style.bench.matcap import compare_with_matcap
from realtime_style.bench.measure import Step, Timings
from realtime_style.bench.subjects import BASELINE, checked_subjects
from realtime_style.bench.turns import Cost
from realtime_style.cli import NAME, options, printable
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.core.errors import DriverError
from realtime_style.core.resources import DEFAULT_STYLE
from realtime_style.files.images.stills import write_image
from realtime_style.selfcheck import (
    SIZE,
    TIMED_SIZE,
    FeatureResult,
    check_features,
    stored_picture,
    time_default_frame,
)

_REPEATED = Parameter(negative=())
_SOFTWARE = "This is a software driver: the CPU does the drawing, much more slowly than a GPU."
_ROW = "| {:23} | {:11} | {:>7} | {:>8} | {:>7} | {}"


def info(*, check: options.SwitchFlag = False, device: options.DeviceFlag = None) -> None:
    """Show the OpenGL driver and the devices to choose from.

    Parameters
    ----------
    check
        Also draw a small picture with each feature, and compare it with a stored one.
    """
    driver = rs.describe_driver(device=device)
    compute = "yes" if driver.compute else "no (PatchMatch, grain and augment need OpenGL 4.3)"
    print(f"Driver:          {driver.renderer} ({driver.vendor})")
    print(f"OpenGL:          {driver.version}")
    print(f"Compute shaders: {compute}")
    print(f"Largest frame:   {driver.max_size}x{driver.max_size}")
    for index, name in enumerate(driver.devices):
        print(f"EGL device {index}:    {name}")
    if driver.software:
        print(_SOFTWARE)
    if check:
        _print_check(device)


def _print_check(device: int | None) -> None:
    """Check each feature and print the report. Raise DriverError if any feature fails."""
    print(f"System:          {platform.platform()}, Python {platform.python_version()}")
    print(f"Versions:        {NAME} {version(NAME)}, moderngl {version('moderngl')}\n")
    feature = "feature, at {}x{}".format(*SIZE)
    print(_ROW.format(feature, "result", "differs", "first ms", "next ms", "note"))
    print(_ROW.format("-" * 23, "-" * 11, "------:", "-------:", "------:", "----"), flush=True)
    results = []
    for result in check_features(device):
        results.append(result)
        print(_check_row(result), flush=True)
    if results[0].pixels is not None:
        milliseconds = 1000 * time_default_frame(device)
        print("\nA frame of {}x{}, read back: {:.1f} ms".format(*TIMED_SIZE, milliseconds))
    if failed := [result for result in results if result.status == "fail"]:
        _keep_pictures(failed)
        raise DriverError(f"{len(failed)} of {len(results)} features failed on this driver")


def _check_row(result: FeatureResult) -> str:
    share = "" if result.share is None else f"{result.share:.1%}"
    times = (
        "" if seconds is None else f"{1000 * seconds:.1f}"
        for seconds in (result.first_time, result.next_time)
    )
    row = _ROW.format(result.feature, result.status, share, *times, printable(result.note))
    return row.rstrip()


def _keep_pictures(failed: list[FeatureResult]) -> None:
    pictures = {each.feature: each.pixels for each in failed if each.pixels is not None}
    if pictures:
        folder = Path(tempfile.mkdtemp(prefix=f"{NAME}-check-"))
        for feature, pixels in pictures.items():
            write_image(pixels, folder / stored_picture(feature).name)
        print(printable(f"The pictures that failed are in {folder}; attach them to a bug report."))


def bench(
    mesh: str | None = None,
    /,
    *,
    style: options.StyleFlag = DEFAULT_STYLE,
    size: Annotated[tuple[str, ...], _REPEATED] = ("1920x1080", "3840x2160"),
    triangles: Annotated[tuple[int, ...], _REPEATED] = (10_000, 200_000, 2_000_000),
    yaw: float = 0,
    zoom: float = 1,
    repeats: int = 7,
    guides: bool = True,
    refine: bool = False,
    matcap_only: options.SwitchFlag = False,
    allow_outside: options.AllowOutsideFlag = False,
    device: options.DeviceFlag = None,
) -> None:
    """Time frames and passes, beside a bare MatCap and the paper's Algorithm 1 as printed.

    Parameters
    ----------
    mesh
        A mesh to time instead of the generated knot.
    size
        WIDTHxHEIGHT; repeat the flag for several.
    triangles
        Triangles in the knot; repeat the flag for several.
    yaw
        Degrees round the model.
    zoom
        Magnification.
    repeats
        Frames behind each median.
    guides
        Time every other kind of guide too, on the first mesh.
    refine
        Also give the energy and time of PatchMatch, from StyleBlit's field and from a random one.
    matcap_only
        Only compare whole frames of the first mesh with a bare MatCap, which is quick.
    """
    sizes = [options.parse_size(text) for text in size]
    warn_of_idle_flags(
        {"triangles": "with a mesh"} if mesh else {"allow_outside": "without a mesh"},
        dict.fromkeys(("guides", "refine") if matcap_only else (), "with --matcap-only"),
    )
    exemplar = rs.load_style(style)
    scenes = triangles if mesh is None else (rs.load_scene(mesh, allow_outside=allow_outside),)
    first, sphere = checked_subjects(scenes[0], exemplar, repeats)
    driver = rs.describe_driver(device=device)
    print(f"{driver.renderer}, OpenGL {driver.version}; medians of {repeats} frames, in ms")
    if driver.software:
        print(_SOFTWARE)
    for width, height in sizes:
        with rs.Renderer((width, height), device=device) as renderer:
            views = compare_with_matcap(
                renderer, first, sphere, yaw=yaw, zoom=zoom, repeats=repeats
            )
            costs = {f"{name}, {view.coverage:.0%}": view.costs for name, view in views.items()}
            _print_costs(f"{width}x{height}, {first.triangle_count:,} tris", costs)
            if matcap_only:
                continue
            _print_costs("a crowd of knots", compare_crowd(renderer, sphere, repeats))
        runs = [
            rs.run_benchmark(
                scene,
                exemplar,
                size=(width, height),
                yaw=yaw,
                zoom=zoom,
                repeats=repeats,
                guides=guides and scene is scenes[0],
                refine=refine and scene is scenes[0],
                device=device,
            )
            for scene in scenes
        ]
        columns = [_timing_column(run) for run in runs]
        rows = ([label, *(column[label] for column in columns)] for label in columns[0])
        _print_table(f"{width}x{height}", [f"{run.triangles:,} tris" for run in runs], rows)
        if guides:
            _print_guides(runs[0].guides)
        if runs[0].starts:
            _print_starts(runs[0].starts)


def _print_table(corner: str, headings: Iterable[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(corner, *(Column(text, justify="right") for text in headings), box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console().print(table)


def _print_costs(corner: str, columns: dict[str, dict[str, Cost]]) -> None:
    rows: dict[str, list[str]] = {}
    for costs in columns.values():
        for name, cost in costs.items():
            rows.setdefault(name, [name]).extend((f"{cost.milliseconds:.1f}", f"{cost.ratio:.2f}x"))
    _print_table(corner, [text for name in columns for text in (name, "ratio")], rows.values())


def _print_guides(times: dict[str, float]) -> None:
    rows = ([name, f"{ms:.1f}", f"{ms / times[BASELINE]:.2f}x"] for name, ms in times.items())
    _print_table("guide", ["ms", f"over {BASELINE}"], rows)


def _print_starts(starts: dict[str, list[Step]]) -> None:
    headings = [text for name in starts for text in (f"energy from {name}", "ms")]
    rows = (
        [str(count), *(f"{x:,.0f}" for step in steps for x in (step.energy, step.time))]
        for count, steps in enumerate(zip(*starts.values(), strict=True))
        if count.bit_count() <= 1  # Show 0 and the powers of two.
    )
    _print_table("iterations", headings, rows)


def _timing_column(run: Timings) -> dict[str, str]:
    return {
        "covered": f"{run.coverage:.0%}",
        **{f"pass: {name}": f"{time:.1f}" for name, time in run.passes.items()},
        "frame, default": f"{run.default:.1f}",
        "frame, screen motion": f"{run.screen:.1f}",
        "screen, no antialias": f"{run.plain:.1f}",
        "method matcap, no antialias": f"{run.matcap:.1f}",
        "Algorithm 1, no raster": f"{run.literal:.1f}",
        "Algorithm 1 / no antialias": f"{run.literal / run.plain:.1f}x",
        "default / screen motion": f"{run.default / run.screen:.2f}x",
        "default / no antialias": f"{run.default / run.plain:.2f}x",
        "Python": f"{run.python:.2f}",
    }
