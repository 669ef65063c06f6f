"""`batch`."""

import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import realtime_style as rs
from realtime_style.cli import options, printable
from realtime_style.cli.progress import ProgressBar


def batch(
    job_file: str,
    /,
    *,
    scheduler: str | None = None,
    device: int | None = None,
    force: options.SwitchFlag = False,
    dry_run: options.SwitchFlag = False,
    quiet: options.QuietFlag = False,
) -> None:
    """Render many meshes in many styles, with a contact sheet.

    Parameters
    ----------
    job_file
        A TOML file that lists meshes, styles, and views or turntables.
    scheduler
        The address of a Dask scheduler, such as tcp://10.0.0.5:8786, whose workers do the drawing.
    device
        The EGL device to draw on; info lists them. A worker's REALTIME_STYLE_DEVICE wins over it.
    force
        Also render the jobs whose outputs are up to date.
    dry_run
        List what would be rendered, and write nothing.
    """
    started = time.monotonic()
    with ProgressBar(quiet) as bar:
        report = rs.render_batch(
            job_file,
            scheduler=scheduler,
            device=device,
            force=force,
            dry_run=dry_run,
            on_job=lambda job: bar.print_above(f"{job.status:8} {_shorten(job.output)}"),
            on_progress=bar.report,
        )
    for line in _summary(report, None if dry_run else time.monotonic() - started):
        print(printable(line))
    if report.failed:
        raise rs.StyleError(f"{job_file}: {len(report.failed)} of {len(report.jobs)} jobs failed")


def _summary(report: rs.BatchReport, seconds: float | None) -> Iterator[str]:
    """The closing lines, with one for each cause of failure. `seconds` is None for a dry run."""
    for job in report.jobs:
        if job.status == "waiting":
            yield f"would render {_shorten(job.output)}"
    for warning in dict.fromkeys(text for job in report.jobs for text in job.warnings):
        yield f"warning: {warning}"
    causes: dict[str | None, list[Path]] = {}
    for job in report.failed:
        causes.setdefault(job.error, []).append(job.output)
    for cause, (first, *others) in causes.items():
        more = f" and {len(others)} more" if others else ""
        yield f"failed: {_shorten(first)}{more}: {cause}"
    counts = Counter(job.status for job in report.jobs)
    rest = f"{counts['skipped']} up to date, {counts['failed']} failed"
    if seconds is None:
        yield f"{counts['waiting']} to render, {rest}"
    else:
        yield f"{counts['rendered']} rendered, {rest}, in {seconds:.1f} s: {_shorten(report.sheet)}"


def _shorten(path: Path) -> Path:
    """`path` relative to the working folder, if it lies inside it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
