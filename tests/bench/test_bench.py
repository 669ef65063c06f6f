import numpy as np
import pytest

import realtime_style as rs
from realtime_style.bench.measure import LiteralBlit
from realtime_style.bench.subjects import lumpy_knot
from realtime_style.cli import main
from realtime_style.gpu.objects import read_texture
from realtime_style.render.renderer import workspace_of
from tests import shapes


def test_the_baseline_does_the_same_job(ball):
    """With a threshold, chunks of a sphere at its own size all come from about the right place."""
    ramps = np.zeros((128, 128, 3), np.uint8)
    ramps[..., 0], ramps[..., 1] = np.arange(128) * 2, np.arange(128)[:, None] * 2
    style, settings = rs.load_style(ramps), rs.BlitSettings()
    with rs.Renderer((128, 128)) as renderer:
        frame = renderer.render(ball, rs.Camera.orbit(ball, orthographic=True), style, settings)
        literal = LiteralBlit(workspace_of(renderer).device, frame, style, settings)
        literal.render()
        pixels = read_texture(literal.colour)[..., :3].astype(int)
        literal.release()
    assert np.abs(pixels - ramps)[shapes.radii((128, 128)) < 58].mean() < 2


@pytest.mark.parametrize("triangles", [1000, 10_000])
def test_the_knot_has_about_the_triangles_asked_for(triangles):
    assert lumpy_knot(triangles).triangle_count == pytest.approx(triangles, rel=0.02)


def test_bench_prints_every_pass_and_contender(capsys):
    assert main(["bench", "--size", "96x54", "--triangles", "1024", "--repeats", "1"]) == 0
    report = capsys.readouterr().out
    for row in ("1,024 tris", "guides", "chunks", "vote", "smooth edges", "MatCap", "Algorithm 1"):
        assert row in report
    for row in (
        "16 styles",
        "painted unwrap",
        "painted view",
        "table",
        "tree",
        "portrait",
        "align",
        "grain",
    ):
        assert row in report
