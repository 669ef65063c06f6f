"""Peak memory of a 60-frame and a 600-frame turntable in each format. Linux and macOS.

python -m tools.turntable_memory [TURNTABLE FLAGS]

Exits with 1 if a long one needs over 10% more than the short one.
"""

import sys
import tempfile
from pathlib import Path

from tools.processes import measure

OUTPUTS = ("turntable.mp4", "turntable.webm", "turntable.gif", "turntable.webp", "frames")


def peak_megabytes(name: str, frames: int, flags: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        job = ["turntable", "--quiet", "--frames", str(frames), "-o", str(Path(folder, name))]
        return measure([sys.executable, "-m", "realtime_style", *job, *flags]).megabytes


def main(flags: list[str]) -> int:
    print("| output | 60 frames, MB | 600 frames, MB | ratio |\n| --- | --: | --: | --: |")
    worst = 0.0
    for name in OUTPUTS:
        short, long = (peak_megabytes(name, frames, flags) for frames in (60, 600))
        print(f"| {name} | {short:.0f} | {long:.0f} | {long / short:.2f} |", flush=True)
        worst = max(worst, long / short)
    return int(worst > 1.1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
