"""The report of `info --check`, as a Markdown table that also reads as plain text."""

import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

from realtime_style.cli import NAME, printable
from realtime_style.core.errors import DriverError
from realtime_style.files.images.stills import write_image
from realtime_style.selfcheck import (
    SIZE,
    TIMED_SIZE,
    FeatureResult,
    check_features,
    stored_picture,
    time_default_frame,
)

_ROW = "| {:23} | {:11} | {:>7} | {:>8} | {:>7} | {}"


def print_check(device: int | None) -> None:
    """Check each feature and print the report. Raise DriverError if any feature fails."""
    print(f"System:          {platform.platform()}, Python {platform.python_version()}")
    print(f"Versions:        {NAME} {version(NAME)}, moderngl {version('moderngl')}\n")
    print(
        _ROW.format(
            "feature, at {}x{}".format(*SIZE), "result", "differs", "first ms", "next ms", "note"
        )
    )
    print(
        _ROW.format("-" * 23, "-" * 11, *("-" * width + ":" for width in (6, 7, 6)), "----"),
        flush=True,
    )
    results = []
    for result in check_features(device):
        results.append(result)
        print(_row(result), flush=True)
    if results[0].pixels is not None:
        milliseconds = 1000 * time_default_frame(device)
        print("\nA frame of {}x{}, read back: {:.1f} ms".format(*TIMED_SIZE, milliseconds))
    if failed := [result for result in results if result.status == "fail"]:
        _keep_pictures(failed)
        raise DriverError(f"{len(failed)} of {len(results)} features failed on this driver")


def _row(result: FeatureResult) -> str:
    share = "" if result.share is None else f"{result.share:.1%}"
    times = (
        "" if seconds is None else f"{1000 * seconds:.1f}"
        for seconds in (result.first_time, result.next_time)
    )
    return _ROW.format(
        result.feature, result.status, share, *times, printable(result.note)
    ).rstrip()


def _keep_pictures(failed: list[FeatureResult]) -> None:
    pictures = {each.feature: each.pixels for each in failed if each.pixels is not None}
    if pictures:
        folder = Path(tempfile.mkdtemp(prefix=f"{NAME}-check-"))
        for feature, pixels in pictures.items():
            write_image(pixels, folder / stored_picture(feature).name)
        print(printable(f"The pictures that failed are in {folder}; attach them to a bug report."))
