"""The steps of docs/first-turntable.md, made by running the page's own commands."""

import contextlib
import re
import shlex
import shutil
import tempfile

import av
from PIL import Image

from realtime_style.cli import main as run_command
from tools.pictures.sheets import FOLDER, PAPER, save_sheet

SIDE = 480
PAGE = FOLDER.parent / "first-turntable.md"
PAINTED_SPHERE = FOLDER.parents[1] / "assets" / "styles" / "watercolour.png"


def commands() -> list[list[str]]:
    """The arguments of each `realtime-style` line on the page that needs no window."""
    text = PAGE.read_text("utf-8").replace("\\\n", "")
    lines = re.findall(r"^realtime-style (?!view)(.*)", text, re.MULTILINE)
    return [shlex.split(line) for line in lines]


def on_paper(picture: Image.Image) -> Image.Image:
    small = picture.convert("RGBA").resize((SIDE, SIDE), Image.Resampling.LANCZOS)
    return Image.alpha_composite(Image.new("RGBA", small.size, PAPER), small)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        template, *renders = commands()
        run_command(template)
        pictures = {"1. the template": on_paper(Image.open("sphere.png"))}
        shutil.copy(PAINTED_SPHERE, "sphere.png")
        pictures["2. painted"] = on_paper(Image.open("sphere.png"))
        for arguments in renders:
            run_command(arguments)
        pictures["3. a still"] = on_paper(Image.open("still.png"))
        pictures["4. adjusted"] = on_paper(Image.open("adjusted.png"))
        with av.open("turntable.mp4") as video:
            frames = [frame.to_image() for frame in video.decode(video=0)]
        for index in (20, 50):
            pictures[f"5. the turntable, frame {index}"] = on_paper(frames[index])
    save_sheet("first-turntable", pictures, 3, 44)
