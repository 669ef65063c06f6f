"""Writing a photo method's result and its stages: all of it, or nothing."""

import os
import re
from collections.abc import Callable
from contextlib import ExitStack

from realtime_style.core.arrays import Pixels
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.images.stills import encode_photo, holds_alpha
from realtime_style.files.outputs import filling, replacing
from realtime_style.photo.masks import read_photo


def write_result(
    make: Callable[..., Pixels],
    photo: Picture,
    output: str | os.PathLike[str],
    save_stages: str | os.PathLike[str] | None,
    stage_names: re.Pattern[str],
) -> None:
    """`make` takes the photo and `on_stage`. `stage_names` matches each file of a stage."""
    holds_alpha(output)
    with ExitStack() as stack:
        scratch, on_stage = stack.enter_context(replacing(output)), None
        if save_stages is not None:
            folder = stack.enter_context(filling(save_stages, stage_names))

            def on_stage(name: str, pixels: Pixels) -> None:
                encode_photo(pixels, folder / f"{name}.png")

        pixels = read_photo(photo)
        check_output_size(output, size_of(pixels))
        encode_photo(make(pixels, on_stage=on_stage), scratch)
