"""The examples, run as their users run them."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.gpu.context import Headless
from realtime_style.testing import compare
from tests.display import virtual_display

EXAMPLES = Path(__file__).parents[2] / "examples"
SIZE = (320, 180)


@pytest.fixture
def display():
    with virtual_display(SIZE) as screen:
        yield screen


def channels(pixels):
    return np.moveaxis(pixels[..., :3].astype(int), -1, 0)


def oil(pixels):
    red, green, blue = channels(pixels)
    return (red > green + 45) & (green > blue + 25)


def watercolour(pixels):
    red, green, blue = channels(pixels)
    return (blue > red + 60) & (green > red + 30)


def pencil(pixels):
    red, green, blue = channels(pixels)
    return (green > red + 15) & (green > blue + 40)


def ink(pixels):
    values = channels(pixels)
    return (np.ptp(values, axis=0) < 16) & (values[0] > 30) & (values[0] < 130)


def pillar(pixels):
    red, green, blue = channels(pixels)
    return (blue > red + 8) & (red > green + 8) & (green > 100)


def middle(mask):
    """x and y, or NaN if the mask is all but empty."""
    return np.argwhere(mask).mean(axis=0)[::-1] if mask.sum() > 100 else np.full(2, np.nan)


def test_the_game_plays(display):
    command = sys.executable, EXAMPLES / "game.py", "--size", *map(str, SIZE)
    with display.running(*command, SDL_VIDEO_X11_WMCLASS="game") as game:
        start = display.wait_for(lambda shot: oil(shot).sum() > 300)
        assert min(kind(start).sum() for kind in (watercolour, pencil, ink, pillar)) > 200
        display.wait_for(lambda shot: (watercolour(shot) != watercolour(start)).sum() > 1000)

        display.focus("game")
        for key, axis in (("Down", 1), ("Right", 0)):
            goal = middle(oil(display.grab()))[axis] + 12
            display.xdotool("keydown", key)
            display.wait_for(lambda shot, axis=axis, goal=goal: middle(oil(shot))[axis] > goal)
            display.xdotool("keyup", key)
        display.xdotool("key", "Escape")
        assert game.wait(60) == 0


def test_the_games_painted_and_ordinary_objects_hide_each_other():
    game = runpy.run_path(EXAMPLES / "game.py")
    world, headless = game["World"](), Headless()
    with headless.current():
        target = headless.ctx.simple_framebuffer(SIZE)
        target.use()
        painter = game["Painter"](headless.ctx)

        def view(place):
            world.player = place
            painter.draw(world)
            return np.frombuffer(target.read(), np.uint8).reshape(SIZE[1], SIZE[0], 3)

        world._caught_at[:] = -1  # the things are out of the way
        for sight, hidden in (((0, 0, 1.5), False), ((0, 0, -1.5), True)):
            place = game["PILLARS"][1] + sight
            together = view(place)
            count, painter.scenery.vertices = painter.scenery.vertices, 36  # only the floor
            octopus = oil(view(place))
            painter.scenery.vertices = count
            assert octopus.sum() > 300
            assert (pillar(together)[octopus].sum() > 50) == hidden
            assert (oil(together)[octopus].mean() < 0.95) == hidden
        painter.renderer.release()
    headless.close()


def test_a_caught_thing_scores_once_and_comes_back():
    world = runpy.run_path(EXAMPLES / "game.py")["World"]()
    world.player = world.thing_matrices()[0, :3, 3] * (1, 0, 1)
    world.step(0.01, (0, 0, 0))
    score, world.player = world.score, np.zeros(3)
    sizes = []
    for seconds in (1, 3):
        world.step(seconds, (0, 0, 0))
        sizes.append(np.linalg.norm(world.thing_matrices()[0, :3, 0]))
    assert world.score == score > 0
    assert sizes == pytest.approx([0, 0.5])


def test_the_game_times_itself(display):
    command = sys.executable, EXAMPLES / "game.py", "--size", "64", "36", "--benchmark", "2"
    report = subprocess.check_output(command, env=display.environment, text=True)
    assert "201 objects in 4 styles, 64x36" in report
    assert float(re.search(r"median of 2 frames: (\S+) ms", report)[1]) > 0


def test_the_post_process_paints_resizes_and_changes_style(display):
    with display.running(
        sys.executable, EXAMPLES / "post_process.py", "--size", "200x120"
    ) as process:
        window = display.focus("Painted chain")
        small = oil(display.wait_for(lambda pixels: oil(pixels).sum() > 1000)).sum()
        display.xdotool("windowsize", window, *SIZE)
        pixels = display.wait_for(lambda pixels: oil(pixels).sum() > 1.6 * small)
        assert middle(oil(pixels)) == pytest.approx(np.divide(SIZE, 2), abs=25)
        assert tuple(pixels[-1, -1]) == (245, 240, 227)
        display.xdotool("key", "space")
        display.wait_for(lambda pixels: watercolour(pixels).sum() > small > 10 * oil(pixels).sum())
        display.xdotool("key", "Escape")
        assert process.wait(60) == 0


def test_the_pixel_diff_example_passes_and_can_fail(request, tmp_path):
    def run(*arguments, **environment):
        command = sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments
        environment = {**os.environ, "REALTIME_STYLE_ACCEPT": "0", **environment}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True).stdout

    if request.config.getoption("--accept-pictures"):
        run(EXAMPLES / "test_look.py", REALTIME_STYLE_ACCEPT="1")
    shutil.copytree(EXAMPLES / "baselines", tmp_path / "baselines")
    shutil.copy(EXAMPLES / "test_look.py", tmp_path)
    shutil.copy(tmp_path / "baselines/teapot_watercolour.png", tmp_path / "baselines/shell_oil.png")
    assert b"1 failed, 1 passed" in run()
    assert (tmp_path / "test-failures/baselines.shell_oil.diff.png").exists()
    new = tmp_path / "test-failures/baselines.shell_oil.new.png"
    assert compare(new, EXAMPLES / "baselines/shell_oil.png")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_only_public_names_are_used(path):
    source = path.read_text("utf-8")
    assert set(re.findall(r"\brs\.(\w+)", source)) <= set(rs.__all__)
    assert set(re.findall(r"realtime_style\.(\w+)", source)) <= {"testing"}
    assert re.findall(r"(?<!self)\._[a-z]\w*", source) == []
