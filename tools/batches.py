"""Time a batch, its rerun, and one command for each picture. Linux and macOS.

python -m tools.batches

Three meshes in four styles from two views, at 1920x1080. The three are timed in turn.
"""

import statistics
import sys
import tempfile
from itertools import product
from pathlib import Path

from tools.processes import measure

_MESHES, _STYLES = ["octopus", "shell", "teapot"], ["oil", "ink", "clay", "watercolour"]
_YAWS = [0, 90]
_ROUNDS = 3
_COMMAND = [sys.executable, "-m", "realtime_style"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        jobs, picture = Path(folder, "jobs.toml"), str(Path(folder, "one.png"))
        views = "".join(f"[[views]]\nyaw = {yaw}\n" for yaw in _YAWS)
        jobs.write_text(f"version = 1\nmeshes = {_MESHES}\nstyles = {_STYLES}\n{views}")
        batch = [*_COMMAND, "batch", str(jobs), "--quiet"]
        ways = {
            "`render` for each": [
                [*_COMMAND, "render", mesh, "--style", style, "--yaw", str(yaw), "-o", picture]
                for mesh, style, yaw in product(_MESHES, _STYLES, _YAWS)
            ],
            "`batch`": [[*batch, "--force"]],
            "`batch` again, with nothing to do": [batch],
        }
        turns = [
            {way: list(map(measure, commands)) for way, commands in ways.items()}
            for _ in range(_ROUNDS)
        ]
    print("| way | s | peak MB |\n| --- | --: | --: |")
    for way in ways:
        seconds = statistics.median(sum(run.seconds for run in turn[way]) for turn in turns)
        peak = max(run.megabytes for turn in turns for run in turn[way])
        print(f"| {way} | {seconds:.1f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
