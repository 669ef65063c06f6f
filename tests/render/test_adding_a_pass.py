"""The development page's example of a pass and its setting, run as it is written."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import realtime_style as rs
from realtime_style.core.declarations import Range, setting
from realtime_style.core.resources import resource_path
from realtime_style.gpu import shaders
from realtime_style.render import pipeline
from realtime_style.styles.look import ON_A_MODEL

PAGE = (Path(__file__).parents[2] / "docs" / "development.md").read_text(encoding="utf-8")


def test_the_example_darkens_the_model_by_its_normals(ball, oil, tmp_path, monkeypatch):
    rs.write_template(tmp_path / "view.png", ball, size=(64, 64))
    (shader,) = re.findall(r"```glsl\n(.*?)```", PAGE, re.DOTALL)
    code, declaration = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    shutil.copytree(resource_path("shaders"), tmp_path / "shaders")
    (tmp_path / "shaders/render/passes/shade.frag").write_text(shader)
    monkeypatch.setattr(shaders, "resource_path", tmp_path.joinpath)
    names = {
        "Range": Range,
        "setting": setting,
        "BlitSettings": rs.BlitSettings,
        "ON_A_MODEL": ON_A_MODEL,
    }
    exec(f"{code}\nclass Settings(BlitSettings):\n{declaration}", names)
    monkeypatch.setattr(pipeline, "PASSES", (*pipeline.PASSES, names["ShadePass"]))
    settings = dataclass(frozen=True, kw_only=True)(names["Settings"])

    with rs.Renderer((64, 64)) as renderer:

        def draw(style, shade):
            look = settings(shade=shade, background="white", antialias=False)
            return renderer.render(ball, rs.Camera.orbit(ball), style, look)

        mask, normals = map(draw(oil, 0).read_guide, ("mask", "normal"))
        assert mask.any()
        for style in (oil, rs.load_style(tmp_path / "view.png")):
            plain, shaded = draw(style, 0).read(), draw(style, 1).read()
            assert np.abs(shaded[mask, :3] - plain[mask, :3] * normals[mask, 2:]).max() <= 1
            assert np.array_equal(shaded[~mask], plain[~mask])
