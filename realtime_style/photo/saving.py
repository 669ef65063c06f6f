"""Writing a photo method's result and its stages: all of it, or nothing."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from realtime_style.arrays import Pixels
from realtime_style.errors import OutputError
from realtime_style.files.home import expanded
from realtime_style.files.images import check_output_size, encode_photo, holds_alpha
from realtime_style.files.outputs import check_not_inputs, filling, replacing
from realtime_style.files.pictures import Picture, size_of
from realtime_style.photo.masks import read_photo


def write_result(
    make: Callable[..., Pixels],
    photo: Picture,
    inputs: Sequence[object],
    output: str | os.PathLike[str],
    save_stages: str | os.PathLike[str] | None,
    stage_names: re.Pattern[str],
) -> None:
    """`make` takes the photo and `on_stage`. `stage_names` matches each file of a stage."""
    holds_alpha(output)
    check_spared([photo, *inputs], output, save_stages, stage_names)
    with ExitStack() as stack:
        scratch, on_stage = stack.enter_context(replacing(output)), None
        if save_stages is not None:
            folder = stack.enter_context(filling(save_stages))

            def on_stage(name: str, pixels: Pixels) -> None:
                encode_photo(pixels, folder / f"{name}.png")

        pixels = read_photo(photo)
        check_output_size(output, size_of(pixels))
        encode_photo(make(pixels, on_stage=on_stage), scratch)


def check_spared(
    inputs: Sequence[object],
    output: str | os.PathLike[str],
    save_stages: str | os.PathLike[str] | None,
    stage_names: re.Pattern[str],
) -> None:
    """Raise if the output would replace an input, or the stages either."""
    check_not_inputs([output], inputs)
    if save_stages is None:
        return
    folder, result = (Path(os.path.realpath(expanded(it))) for it in (save_stages, output))
    if result == folder or (result.parent == folder and stage_names.fullmatch(result.name)):
        raise OutputError(f"{output}: is also a name that the stages take; name another")
    check_not_inputs([it for it in folder.glob("*") if stage_names.fullmatch(it.name)], inputs)
