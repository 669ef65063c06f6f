import re

import numpy as np
import pytest
import trimesh

import realtime_style as rs
from realtime_style.bench import turns
from realtime_style.bench.matcap import BareMatcap
from realtime_style.bench.measure import LiteralBlit
from realtime_style.bench.subjects import knot_crowd, lumpy_knot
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


def test_the_bare_matcap_paints_the_same_triangles_as_the_method():
    """Without perspective they agree. One instance is mirrored, and one is stretched."""
    ramps = np.zeros((128, 128, 3), np.uint8)
    ramps[..., 0], ramps[..., 1] = np.arange(128) * 2, np.arange(128)[:, None] * 2
    model = trimesh.Scene()
    for x, scale in ((-1.5, (-1, 1, 1)), (0.5, (1.5, 0.5, 1))):
        model.add_geometry(shapes.sphere(3), transform=np.diag([*scale, 1]) + np.eye(4, k=3) * x)
    scene, style = rs.load_scene(model), rs.load_style(ramps)
    camera = rs.Camera.orbit(scene, yaw=30, pitch=20, orthographic=True)
    settings = rs.BlitSettings(method="matcap", antialias=False)
    with rs.Renderer((160, 120)) as renderer:
        frame = renderer.render(scene, camera, style, settings)
        with BareMatcap(workspace_of(renderer).device, frame, scene, style).scope() as bare:
            bare.render()
            pixels = read_texture(bare.colour).astype(int)
        expected, mask = frame.read(), frame.read_guide("mask")
    assert (mask != (pixels[..., 3] > 0)).sum() < 5 < mask.sum()
    assert np.abs(pixels - expected)[mask].mean() < 1


def test_a_ratio_is_taken_within_each_round_and_leaves_out_the_first(monkeypatch):
    seconds = iter([9, 900, 1, 3, 2, 8, 10, 20])
    monkeypatch.setattr(turns, "time_whole", lambda *_: next(seconds))
    costs = turns.take_turns(None, {"floor": None, "ours": None}, 3)
    assert costs == {"floor": turns.Cost(2000, 1), "ours": turns.Cost(8000, 3)}


def test_the_comparison_with_a_matcap_can_run_alone(capsys):
    flags = ["--size", "96x54", "--triangles", "1024", "--repeats", "1", "--matcap-only"]
    assert main(["bench", *flags, "--refine"]) == 0
    report, warnings = capsys.readouterr()
    assert "--refine has no effect with --matcap-only" in warnings
    assert re.search(r"bare MatCap +\| +[\d.]+ \| +1.00x \| +[\d.]+ \| +1.00x", report)
    framed, close = map(int, re.findall(r"(\d+)%", report))
    assert close > 2 * framed
    assert "material, no antialias" in report and "Algorithm 1" not in report


@pytest.mark.parametrize("triangles", [1000, 10_000])
def test_the_knot_has_about_the_triangles_asked_for(triangles):
    assert lumpy_knot(triangles).triangle_count == pytest.approx(triangles, rel=0.02)


def test_a_crowd_and_its_single_mesh_show_the_same_surface():
    (whole, pieces), style = knot_crowd(3, 2), shapes.noise_style()
    camera = rs.Camera.orbit(whole)
    with rs.Renderer((160, 120)) as renderer:
        one = renderer.render(whole, camera, style).read_guide("normal")
        frame = renderer.render_models([rs.Model(piece, style) for piece in pieces], camera)
        assert frame.read_guide("segment").max() == 5
        assert (np.abs(frame.read_guide("normal") - one) > 0.02).mean() < 0.002


def test_bench_prints_every_pass_and_contender(capsys):
    assert main(["bench", "--size", "96x54", "--triangles", "1024", "--repeats", "1"]) == 0
    report = capsys.readouterr().out
    for row in (
        "1,024 tris",
        "guides",
        "chunks",
        "vote",
        "smooth edges",
        "bare MatCap",
        "Algorithm 1",
    ):
        assert row in report
    for row in (
        "48 models in 4 styles",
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


def test_the_passes_have_their_released_names_whatever_the_size_of_the_triangles(oil):
    edges = {"find edges", "copy edges", "smooth edges"}
    for triangles in (100, 5000):
        passes = rs.run_benchmark(triangles, oil, size=(160, 120), repeats=1).passes
        assert passes.keys() == {"background", "guides", "chunks", "vote", *edges}
