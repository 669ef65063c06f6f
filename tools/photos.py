"""Time and peak memory of a photo command as a whole process, at two sizes. Linux and macOS.

python -m tools.photos augment|paint|strokes PHOTO FLAGS

The photo is resized to the command's size and to ten times the pixels, and the two take turns.
Exits with 1 if a target is missed.
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from tools.processes import measure


class Target(NamedTuple):
    megapixels: float
    seconds: float
    megabytes: float  # at ten times the pixels


_TARGETS = {
    "augment": Target(1.5, 15, 4000),
    "paint": Target(0.48, 5, 2000),
    "strokes": Target(0.25, 10, 2000),
}
_ROUNDS = 3
_MAX_GROWTH = 12


def main(name: str, photo: str, *flags: str) -> int:
    target = _TARGETS[name]
    sizes = target.megapixels, 10 * target.megapixels
    with tempfile.TemporaryDirectory() as folder, Image.open(photo) as image:
        paths = [Path(folder, f"{size}.png") for size in sizes]
        for megapixels, path in zip(sizes, paths, strict=True):
            factor = (megapixels * 1e6 / (image.width * image.height)) ** 0.5
            size = round(image.width * factor), round(image.height * factor)
            image.resize(size, Image.Resampling.LANCZOS).save(path, compress_level=1)
        command = [sys.executable, "-m", "realtime_style", name, "--quiet", *flags]
        command += ["-o", str(Path(folder, "out.png"))]
        turns = [[measure([*command, str(path)]) for path in paths] for _ in range(_ROUNDS)]
    small, large = (statistics.median(turn[k].seconds for turn in turns) for k in (0, 1))
    growth = statistics.median(turn[1].seconds / turn[0].seconds for turn in turns)
    peaks = [max(turn[k].megabytes for turn in turns) for k in (0, 1)]
    print(f"| {sizes[0]:g} MP, s | MB | {sizes[1]:g} MP, s | MB | time |\n|" + " --: |" * 5)
    print(f"| {small:.1f} | {peaks[0]:.0f} | {large:.1f} | {peaks[1]:.0f} | {growth:.1f}x |")
    return int(small > target.seconds or growth > _MAX_GROWTH or peaks[1] > target.megabytes)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[2:] and sys.argv[1] in _TARGETS else __doc__)
