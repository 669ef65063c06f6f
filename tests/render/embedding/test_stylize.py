"""The post-process, on guides that a host writes with the published GLSL."""

import moderngl
import numpy as np
import pytest
import trimesh

import realtime_style as rs
from tests import matrices, shapes
from tests.matrices import placed
from tests.reference import styleblit
from tests.reference.seeds import seed_points
from tests.render.embedding import plain

SIZE = (160, 120)
VIEW, PROJECTION = placed(z=-4.5, pitch=20), matrices.perspective()
CAMERA = rs.Camera.from_matrices(VIEW, PROJECTION)
MODELS = [placed(-0.8, yaw=30), placed(0.9, 0.2, pitch=40, scale=0.8)]
RING = trimesh.creation.torus(0.65, 0.35, 48, 24)
RING.vertex_normals  # noqa: B018 (once cached, the renderer takes them as authored)


def host_guides(ctx, normal_dtype="f4", models=MODELS, view=VIEW, projection=PROJECTION):
    textures = {
        "normals": ctx.texture(SIZE, 4, dtype=normal_dtype),
        "segments": ctx.texture(SIZE, 1, dtype="u2"),
        "positions": ctx.texture(SIZE, 4, dtype="f4"),
    }
    target = ctx.framebuffer(list(textures.values()), ctx.depth_renderbuffer(SIZE))
    target.use()
    target.clear()
    function = "= rsOrthographicNormalGuide" if projection[3, 3] else "= rsNormalGuide"
    fragment = plain.GUIDES.replace("= rsNormalGuide", function)
    plain.draw_mesh(ctx, fragment, RING, models, view, projection)
    return textures


@pytest.mark.parametrize("motion", ["stable", "screen"])
def test_a_hosts_guides_give_the_picture_that_render_does(ctx, renderer, oil, motion):
    settings = rs.BlitSettings(motion=motion)
    frame = renderer.render(rs.load_scene(RING), CAMERA, oil, settings, transforms=MODELS)
    expected, segments = frame.read(), frame.read_guide("segment")
    guides = host_guides(ctx)
    frame = renderer.stylize(
        guides.pop("normals"), oil, settings, camera=CAMERA, transforms=MODELS, **guides
    )
    assert (frame.read_guide("segment") != segments).sum() <= 2
    differs = np.abs(frame.read().astype(int) - expected).max(axis=-1) > 2
    assert differs[segments >= 0].mean() < 0.02


@pytest.mark.parametrize(
    ("model", "view", "projection"),
    [
        (placed(scale=(-1, 1, 1)), VIEW, PROJECTION),
        (placed(), VIEW, np.diag([1, -1, 1, 1]) @ PROJECTION),
        (placed(), np.diag([1, 1, -1, 1]) @ VIEW, PROJECTION @ np.diag([1, 1, -1, 1])),
        (placed(), VIEW, matrices.perspective(near=4.3)),
        (placed(), VIEW, np.diag([1, -1, 1, 1]) @ matrices.orthographic(4, 3)),
    ],
    ids=["mirrored", "y down", "left-handed", "cut open", "orthographic"],
)
def test_the_published_glsl_gives_our_normals(ctx, renderer, oil, model, view, projection):
    camera = rs.Camera.from_matrices(view, projection)
    frame = renderer.render(rs.load_scene(RING), camera, oil, transforms=model)
    expected, mask = frame.read_guide("normal"), frame.read_guide("mask")
    guides = host_guides(ctx, "f4", [model], view, projection)
    found = renderer.stylize(guides["normals"], oil).read_guide("normal")
    assert mask.sum() > 1000
    assert np.quantile(np.abs(found - expected)[mask, :2], 0.99) < 0.002


@pytest.mark.parametrize("dtype", ["f1", "f2", "f4"])
def test_normals_alone_give_algorithm_1(ctx, renderer, oil, dtype):
    texture = host_guides(ctx, dtype)["normals"]
    texture.filter = moderngl.LINEAR_MIPMAP_LINEAR, moderngl.LINEAR  # it has no mipmaps
    settings = rs.BlitSettings(exemplar_size=96)
    frame = renderer.stylize(texture, oil, settings)
    normals, segments = frame.read_guide("normal"), frame.read_guide("segment")
    exact = np.frombuffer(host_guides(ctx)["normals"].read(), "f4").reshape(120, 160, 4)[::-1]
    assert np.array_equal(segments, exact[..., 3] - 1)
    assert np.abs(normals - (exact[..., :3] * 2 - 1))[segments == 0, :2].max() < 0.01
    expected, tied = styleblit.parallel_style_blit(
        normals, segments, 96, 24, 7, seed_points(settings, 120)
    )
    assert (frame.read_source_coords() == expected)[~tied].all()


@pytest.mark.parametrize(("dtype", "last"), [("u1", 255), ("u4", 100_000), ("i4", 510)])
def test_segment_ids_come_back(ctx, renderer, oil, dtype, last):
    ids = np.linspace(0, last, 120).astype(dtype)[:, None].repeat(160, axis=1)
    segments = ctx.texture(SIZE, 1, ids, dtype=dtype)
    normals = ctx.texture(SIZE, 4, bytes([128, 128, 255, 255]) * 160 * 120)
    frame = renderer.stylize(normals, oil, segments=segments)
    assert np.array_equal(frame.read_guide("segment")[::-1], ids)


def test_pixel_art_samples_the_middle_of_each_cell(ctx, renderer, oil):
    normals = host_guides(ctx)["normals"]
    fine = renderer.stylize(normals, oil).read_guide("normal")
    settings = rs.BlitSettings(pixel_art=True, pixel_scale=7)
    coarse = renderer.stylize(normals, oil, settings).read_guide("normal")
    assert np.array_equal(coarse[3::7, 3::7], fine[3::7, 3::7])


def test_it_draws_with_depth_only_if_it_has_positions(ctx, renderer):
    guides, red = host_guides(ctx), shapes.flat_style((255, 0, 0))
    expected = plain.cleared(ctx)
    plain.draw_mesh(ctx, plain.GREEN, RING, MODELS, VIEW, PROJECTION)
    target = plain.cleared(ctx)
    renderer.stylize(guides["normals"], red).draw()
    assert (plain.colours(target)[plain.depths(expected) < 1, 0] >= 127).all()
    assert (plain.depths(target) == 1).all()
    renderer.stylize(guides["normals"], red, positions=guides["positions"], camera=CAMERA).draw()
    assert np.abs(plain.depths(target) - plain.depths(expected)).max() < 1e-4


def test_bad_guides_name_the_cause(ctx, renderer, oil):
    guides = host_guides(ctx)
    released = ctx.texture(SIZE, 4)
    released.release()
    for changes, message in [
        ({"normals": np.zeros((120, 160, 4))}, "must be a moderngl.Texture"),
        ({"normals": released}, "released"),
        ({"normals": ctx.texture((16, 12), 4)}, "16x12, but the renderer is 160x120"),
        ({"normals": ctx.texture(SIZE, 3)}, "4 or more components"),
        ({"normals": ctx.texture(SIZE, 4, samples=4)}, "multisampled"),
        ({"normals": renderer.stylize(guides["normals"], oil).texture}, "own output"),
        ({"segments": guides["normals"]}, "segments must have"),
        ({"positions": guides["positions"]}, "need the camera"),
        ({"transforms": MODELS}, "need segments"),
    ]:
        with pytest.raises(rs.SettingsError, match=message):
            renderer.stylize(**{"normals": guides["normals"], "style": oil, **changes})
    with pytest.raises(rs.StyleError, match="only the normal, mask and segment"):
        renderer.stylize(guides["normals"], oil).read_guide("uv")
    with rs.Renderer(SIZE) as other, pytest.raises(rs.SettingsError, match="another context"):
        other.stylize(guides["normals"], oil)
