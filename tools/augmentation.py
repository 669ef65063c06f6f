"""Time and peak memory of `augment` as a whole process, at 1.5 and 15 megapixels. Linux and macOS.

python -m tools.augmentation PHOTO TEXTURE [AUGMENT FLAGS]

The photo is resized to each, and they take turns. Exits with 1 if a target is missed.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tools.processes import measure

_MEGAPIXELS = (1.5, 15)
_ROUNDS = 3
_MOST_SECONDS, _MOST_GROWTH, _MOST_MEGABYTES = 15, 12, 4000


def main(photo: str, texture: str, *flags: str) -> int:
    with tempfile.TemporaryDirectory() as folder, Image.open(photo) as image:
        paths = [Path(folder, f"{it}.png") for it in _MEGAPIXELS]
        for megapixels, path in zip(_MEGAPIXELS, paths, strict=True):
            factor = (megapixels * 1e6 / (image.width * image.height)) ** 0.5
            size = round(image.width * factor), round(image.height * factor)
            image.resize(size, Image.Resampling.LANCZOS).save(path, compress_level=1)
        command = [sys.executable, "-m", "realtime_style", "augment", "--quiet", *flags]
        command += ["--texture", texture, "-o", str(Path(folder, "out.png"))]
        turns = [[measure([*command, str(it)]) for it in paths] for _ in range(_ROUNDS)]
    small, large = (statistics.median(it[k].seconds for it in turns) for k in (0, 1))
    growth = statistics.median(it[1].seconds / it[0].seconds for it in turns)
    peaks = [max(it[k].megabytes for it in turns) for k in (0, 1)]
    print("| 1.5 MP, s | MB | 15 MP, s | MB | time |\n|" + " --: |" * 5)
    print(f"| {small:.1f} | {peaks[0]:.0f} | {large:.1f} | {peaks[1]:.0f} | {growth:.1f}x |")
    return int(small > _MOST_SECONDS or growth > _MOST_GROWTH or peaks[1] > _MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
