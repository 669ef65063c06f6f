"""A frame's guides as files, for `synth` and for other programs."""

import os
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from realtime_style.core.errors import OutputError
from realtime_style.files.images.exr import write_exr
from realtime_style.files.outputs import ScratchFolder, filling

if TYPE_CHECKING:
    from realtime_style.render.frame import Frame

_MOST_SEGMENTS = 65535


def save_guides(frame: "Frame", folder: str | os.PathLike[str]) -> None:
    """Write every guide into `folder`. Existing files are replaced only on success."""
    with filling(folder) as scratch:
        write_guides(frame, scratch)


def write_guides(frame: "Frame", folder: ScratchFolder, ending: str = "") -> None:
    """Write them with `ending` after each guide's name."""
    mask, segments = frame.read_guide("mask"), frame.read_guide("segment") + 1
    if segments.max() > _MOST_SEGMENTS:
        raise OutputError(f"segment{ending}.png cannot hold more than {_MOST_SEGMENTS} segments")
    Image.fromarray(mask * np.uint8(255)).save(folder / f"mask{ending}.png")
    Image.fromarray(segments.astype(np.uint16)).save(folder / f"segment{ending}.png")
    for name in ("normal", "uv", "depth", "position"):
        write_exr(frame.read_guide(name), mask, folder / f"{name}{ending}.exr")
