"""Paint the built-in styles: `python -m tools.styles [NAME ...]` from the repository's root."""

import argparse
from pathlib import Path

import numpy as np

from . import charcoal, clay, ink, oil, pencil, pixel, watercolour

MEDIA = {
    "oil": oil.paint,
    "ink": ink.paint,
    "watercolour": watercolour.paint,
    "pencil": pencil.paint,
    "charcoal": charcoal.paint,
    "clay": clay.paint,
    "pixel": pixel.paint,
}
ASSETS = Path(__file__).resolve().parents[2] / "assets" / "styles"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.styles", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(MEDIA)}; default all")
    parser.add_argument("--seed", type=int, default=0, help="0 paints the shipped styles")
    parser.add_argument("--output", type=Path, default=ASSETS, help="folder for NAME.png")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in MEDIA]:
        parser.error(f"unknown style {', '.join(unknown)}; choose from {', '.join(MEDIA)}")
    if arguments.seed < 0:
        parser.error(f"the seed must not be negative, got {arguments.seed}")
    try:
        arguments.output.mkdir(parents=True, exist_ok=True)
        for name in arguments.names or MEDIA:
            path = arguments.output / f"{name}.png"
            MEDIA[name](np.random.default_rng(arguments.seed)).save(path, optimize=True)
            print(f"{path}: {path.stat().st_size / 1000:.0f} kB")
    except OSError as error:
        parser.error(f"cannot write to {arguments.output}: {error.strerror}")


if __name__ == "__main__":
    main()
