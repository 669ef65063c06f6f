"""Time and peak memory of `synth` as a whole process, in turn with EbSynth. Linux and macOS.

python -m tools.synthesis EBSYNTH_BINARY EXAMPLES [ROUNDS]

EXAMPLES is the folder of that name in EbSynth's repository. Exits with 1 if a target is missed.
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from tools.processes import Run, measure

OURS = [sys.executable, "-m", "realtime_style", "synth", "--quiet"]
_MAX_MEGABYTES = 1000
_GROWTHS = (1, 3, 10)  # factors on the pixel count of source and target
_MAX_GROWTH = 1.25  # Time and memory may grow this many times faster than the pixel count.


class Example(NamedTuple):
    name: str
    style: str
    weights: dict[str, float]
    min_speed_up: float
    more: tuple[str, ...] = ()

    def flags(self, examples: Path) -> list[str]:
        folder = examples / self.name
        flags = ["-style", str(folder / f"source_{self.style}.png"), *self.more]
        for guide, weight in self.weights.items():
            pair = (str(folder / f"{side}_{guide}.png") for side in ("source", "target"))
            flags += ["-guide", *pair, "-weight", str(weight)]
        return flags


EXAMPLES = (
    Example("texbynum", "photo", {"segment": 1}, 1, ("-patchsize", "3", "-uniformity", "1000")),
    Example("facestyle", "painting", {"Gapp": 0.5, "Gseg": 1.5, "Gpos": 10}, 2),
    Example("stylit", "style", dict.fromkeys(("fullgi", "dirdif", "dirspc", "indirb"), 0.5), 2),
)


def run(command: list[str], *, first: bool = False) -> Run:
    """A `first` run finds no shaders in Mesa's cache."""
    with tempfile.TemporaryDirectory() as folder:
        cache = {"MESA_SHADER_CACHE_DIR": folder} if first else {}
        return measure([*command, "-output", str(Path(folder, "out.png"))], **cache)


def compare_times(binary: str, examples: Path, rounds: int) -> bool:
    print("| example | EbSynth, s | ours, s | speed-up | in a first run | our peak, MB |")
    print("| --- |" + " --: |" * 5)
    met = True
    for example in EXAMPLES:
        flags = example.flags(examples)
        run([*OURS, *flags])
        turns = [
            (run([binary, *flags]), run([*OURS, *flags]), run([*OURS, *flags], first=True))
            for _ in range(rounds)
        ]
        theirs, ours = (statistics.median(turn[k].seconds for turn in turns) for k in (0, 1))
        warm, cold = (
            statistics.median(turn[0].seconds / turn[k].seconds for turn in turns) for k in (1, 2)
        )
        peak = max(result.megabytes for turn in turns for result in turn[1:])
        figures = f"{theirs:.1f} | {ours:.1f} | {warm:.1f}x | {cold:.1f}x | {peak:.0f}"
        print(f"| {example.name} | {figures} |", flush=True)
        met &= warm >= example.min_speed_up and peak < _MAX_MEGABYTES
    return met


def scale(examples: Path, example: Example) -> bool:
    print(f"\n| {example.name}, pixels | s | MB | time | memory |\n| --- |" + " --: |" * 4)
    runs = []
    for growth in _GROWTHS:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, example.name).mkdir()
            for path in (examples / example.name).glob("*.png"):
                with Image.open(path) as image:
                    width, height = (round(side * growth**0.5) for side in image.size)
                    enlarged = image.resize((width, height), Image.Resampling.BICUBIC)
                enlarged.save(Path(folder, example.name, path.name), compress_level=1)
            runs.append(run([*OURS, *example.flags(Path(folder))]))
        ratios = [now / then for now, then in zip(runs[-1], runs[0], strict=True)]
        figures = "{:.1f} | {:.0f} | {:.1f}x | {:.1f}x".format(*runs[-1], *ratios)
        print(f"| {growth}x | {figures} |", flush=True)
    return max(ratios) <= _MAX_GROWTH * growth


def main(binary: str, examples: str, rounds: str = "3") -> int:
    fast = compare_times(binary, Path(examples), int(rounds))
    return int(not (scale(Path(examples), EXAMPLES[1]) and fast))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (3, 4) else __doc__)
