"""`info` and `bench`."""

from typing import Annotated

from cyclopts import Parameter
from rich import box
from rich.console import Console
from rich.table import Table

import realtime_style as rs
from realtime_style.bench.measure import Step, Timings
from realtime_style.bench.subjects import BASELINE
from realtime_style.cli import options
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.core.resources import DEFAULT_STYLE

_REPEATED = Parameter(negative=())
_SOFTWARE = "This is a software driver: the CPU does the drawing, much more slowly than a GPU."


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
        from realtime_style.cli.checking import print_check

        print_check(device)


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
    allow_outside: options.AllowOutsideFlag = False,
    device: options.DeviceFlag = None,
) -> None:
    """Time each pass of a frame, beside plain MatCap and the paper's Algorithm 1 as printed.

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
    """
    sizes = [options.parse_size(text) for text in size]
    warn_of_idle_flags(
        {"triangles": "with a mesh"} if mesh else {"allow_outside": "without a mesh"}
    )
    exemplar = rs.load_style(style)
    scenes = triangles if mesh is None else (rs.load_scene(mesh, allow_outside=allow_outside),)
    driver = rs.describe_driver(device=device)
    print(f"{driver.renderer}, OpenGL {driver.version}; medians of {repeats} frames, in ms")
    if driver.software:
        print(_SOFTWARE)
    for width, height in sizes:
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
        table = Table(f"{width}x{height}", box=box.MARKDOWN)
        for run in runs:
            table.add_column(f"{run.triangles:,} tris", justify="right")
        columns = [_rows(run) for run in runs]
        for label in columns[0]:
            table.add_row(label, *(column[label] for column in columns))
        Console().print(table)
        if guides:
            Console().print(_guide_table(runs[0].guides))
        if runs[0].starts:
            Console().print(_start_table(runs[0].starts))


def _start_table(starts: dict[str, list[Step]]) -> Table:
    table = Table("iterations", box=box.MARKDOWN)
    for name in starts:
        table.add_column(f"energy from {name}", justify="right")
        table.add_column("ms", justify="right")
    for count, steps in enumerate(zip(*starts.values(), strict=True)):
        if count.bit_count() <= 1:  # Show 0 and the powers of two.
            table.add_row(
                str(count), *(f"{x:,.0f}" for step in steps for x in (step.energy, step.time))
            )
    return table


def _guide_table(times: dict[str, float]) -> Table:
    table = Table("guide", box=box.MARKDOWN)
    for heading in ("ms", f"over {BASELINE}"):
        table.add_column(heading, justify="right")
    for label, time in times.items():
        table.add_row(label, f"{time:.1f}", f"{time / times[BASELINE]:.2f}x")
    return table


def _rows(run: Timings) -> dict[str, str]:
    return {
        "covered": f"{run.coverage:.0%}",
        **{f"pass: {name}": f"{time:.1f}" for name, time in run.passes.items()},
        "frame, default": f"{run.default:.1f}",
        "frame, screen motion": f"{run.screen:.1f}",
        "screen, no antialias": f"{run.plain:.1f}",
        "MatCap, no antialias": f"{run.matcap:.1f}",
        "Algorithm 1, no raster": f"{run.literal:.1f}",
        "Algorithm 1 / no antialias": f"{run.literal / run.plain:.1f}x",
        "default / screen motion": f"{run.default / run.screen:.2f}x",
        "default / no antialias": f"{run.default / run.plain:.2f}x",
        "Python": f"{run.python:.2f}",
    }
