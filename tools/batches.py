"""A batch against one command for each picture, and its rerun. Linux and macOS.

python -m tools.batches

Three meshes in four styles from two views, at 1920x1080. The ways take turns.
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
        views = "".join(f"[[views]]\nyaw = {it}\n" for it in _YAWS)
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
        seconds = statistics.median(sum(run.seconds for run in it[way]) for it in turns)
        peak = max(run.megabytes for it in turns for run in it[way])
        print(f"| {way} | {seconds:.1f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
