"""Peak memory of a 60-frame and a 600-frame turntable in each format. Linux and macOS.

python -m tools.turntable_memory [TURNTABLE FLAGS]

Exits with 1 if a long one needs over 10% more than the short one.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

OUTPUTS = ("turntable.mp4", "turntable.webm", "turntable.gif", "turntable.webp", "frames")
_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the units of ru_maxrss


def peak_megabytes(name: str, frames: int, flags: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        job = ["turntable", "--quiet", "--frames", str(frames), "-o", str(Path(folder, name))]
        process = subprocess.Popen([sys.executable, "-m", "realtime_style", *job, *flags])
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{name}: the turntable failed")
    return usage.ru_maxrss / _MEGABYTE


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
