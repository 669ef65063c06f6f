import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

import realtime_style as rs
from tests import shapes
from tests.gltf_files import moving_ball

SIZE = (161, 121)  # odd on purpose
FRAMES = 6
OUTPUTS = ["a.mp4", "a.webm", "a.gif", "a.webp", "a"]


def decode(path):
    """Every frame as RGBA."""
    if path.is_dir():
        return np.array([Image.open(file) for file in sorted(path.iterdir())])
    if path.suffix in (".gif", ".webp"):
        with Image.open(path) as image:
            return np.array(
                [np.array(frame.convert("RGBA")) for frame in ImageSequence.Iterator(image)]
            )
    with av.open(path) as container:
        # FFmpeg's own VP9 decoder ignores alpha.
        own = container.streams.video[0].codec_context
        decoder = av.CodecContext.create("libvpx-vp9", "r") if path.suffix == ".webm" else own
        frames = [frame for packet in container.demux() for frame in decoder.decode(packet)]
        return np.array([frame.to_ndarray(format="rgba", dst_colorspace="FCC") for frame in frames])


def turntable(scene, style, path, *, frames=FRAMES, fps=10, **look):
    settings = rs.BlitSettings(**look)
    rs.render_turntable(scene, style, path, settings=settings, size=SIZE, frames=frames, fps=fps)
    return decode(path)


@pytest.fixture(scope="module")
def stills(draw, teapot, oil):
    yaws = np.arange(FRAMES) * 360 / FRAMES
    return np.array([draw(teapot, oil, size=SIZE, camera={"yaw": yaw}).read() for yaw in yaws])


def test_a_folder_holds_exactly_the_stills_of_one_turn(teapot, oil, stills, tmp_path):
    assert np.array_equal(turntable(teapot, oil, tmp_path / "new" / "frames"), stills)


@pytest.mark.parametrize("name", OUTPUTS[:4])
def test_each_format_holds_the_frames_in_order(teapot, oil, stills, tmp_path, name):
    frames = turntable(teapot, oil, tmp_path / name)
    assert frames.shape == ((FRAMES, 122, 162, 4) if name == "a.mp4" else stills.shape)
    error = np.abs(frames[:, :121, :161].astype(int) - stills)
    assert error[stills[..., 3] == 255].mean() < 10
    if name in ("a.webm", "a.webp"):
        assert error[..., 3].mean() < 0.5
    else:
        assert frames[:, :4, :4].min() >= 250


@pytest.mark.parametrize("name", ["a.mp4", "a.webm"])
def test_video_is_encoded_and_tagged_as_bt709(ball, tmp_path, name):
    turntable(ball, shapes.flat_style((0, 255, 0)), tmp_path / name, fps=24)
    with av.open(tmp_path / name) as container:
        stream = container.streams.video[0]
        codec, frame = stream.codec_context, next(container.decode(stream))
        assert (codec.colorspace, codec.color_primaries, codec.color_trc) == (1, 1, 1)
        assert stream.average_rate == 24
    luma = np.frombuffer(frame.planes[0], np.uint8)[60 * frame.planes[0].line_size + 80]
    assert luma == pytest.approx(16 + 219 * 0.7152, abs=2)  # BT.601 would give 145


def test_webm_has_no_dark_fringe(octopus, tmp_path):
    frames = turntable(octopus, shapes.flat_style((250, 200, 20)), tmp_path / "a.webm")
    edge = (frames[..., 3] > 60) & (frames[..., 3] < 200)
    assert np.abs(frames[edge, :3].mean(axis=0) - (250, 200, 20)).max() < 8


@pytest.mark.parametrize("name", ["a.gif", "a.webp"])
def test_pixel_art_survives_exactly_and_leaves_no_trail(teapot, tmp_path, name):
    style = rs.load_style("pixel")
    expected = turntable(teapot, style, tmp_path / "a")
    frames = turntable(teapot, style, tmp_path / name, background="transparent")
    assert np.array_equal(frames[..., 3], expected[..., 3])
    assert np.array_equal(frames[expected[..., 3] > 0], expected[expected[..., 3] > 0])


@pytest.mark.parametrize("name", ["a.gif", "a.webp"])
def test_animated_images_loop_at_the_frame_rate(teapot, oil, tmp_path, name):
    turntable(teapot, oil, tmp_path / name, frames=15, fps=30)
    with Image.open(tmp_path / name) as image:
        durations = [frame.copy().info["duration"] for frame in ImageSequence.Iterator(image)]
        assert image.info["loop"] == 0
    assert sum(durations) == pytest.approx(500, abs=10)


def test_boil_fits_whole_beats_into_the_loop(ball, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        still = rs.Camera.orbit(ball)
        patch.setattr(rs.Camera, "orbit", lambda *_, **__: still)
        look = {"motion": "boil", "boil_rate": 3.5, "exemplar_size": 40}
        frames = turntable(ball, shapes.noise_style(), tmp_path / "a", frames=12, **look)
    changes = [not np.array_equal(frames[k - 1], frames[k]) for k in range(12)]
    assert changes == [True, False, False] * 4


def hopping(folder, seconds):
    hop = [(0, 0, 0), (0, 2, 0), (0, 0, 0)]
    return moving_ball("translation", [0, seconds / 2, seconds], hop).load(folder)


def test_a_clip_plays_a_whole_number_of_times_in_a_turn(oil, tmp_path, recwarn):
    frames = turntable(hopping(tmp_path, 0.55), oil, tmp_path / "a", frames=12)
    heights = np.array([-np.nonzero(frame[..., 3])[0].mean() for frame in frames])
    expected = np.tile([0, 1, 2, 3, 2, 1], 2) / 3
    assert (heights - heights.min()) / np.ptp(heights) == pytest.approx(expected, abs=0.02)
    assert not recwarn.list


def test_a_hurried_clip_is_reported_and_boil_keeps_its_beat(tmp_path):
    scene = moving_ball("translation", [0, 5], [(0, 0, 0)] * 2).load(tmp_path)
    still, look = rs.Camera.orbit(scene), {"motion": "boil", "boil_rate": 3.5, "exemplar_size": 40}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rs.Camera, "orbit", lambda *_, **__: still)
        with pytest.warns(rs.StyleWarning, match="4.17 times its speed.* 50 frames"):
            frames = turntable(scene, shapes.noise_style(), tmp_path / "a", frames=12, **look)
    changes = [not np.array_equal(frames[k - 1], frames[k]) for k in range(12)]
    assert changes == [True, False, False] * 4


@pytest.mark.parametrize("name", OUTPUTS)
def test_frames_are_written_as_they_are_drawn(ball, oil, tmp_path, monkeypatch, name):
    events, render = [], rs.Renderer.render
    monkeypatch.setattr(
        rs.Renderer, "render", lambda *a, **k: events.append("draw") or render(*a, **k)
    )
    rs.render_turntable(ball, oil, tmp_path / name, size=(32, 32), frames=4, on_frame=events.append)
    assert events[-8:] == ["draw", "draw", 1, "draw", 2, "draw", 3, 4]


def test_a_gif_saves_the_same_guides_as_a_folder(ball, oil, tmp_path):
    """Its palette draws frames an extra time, which must not write their guides again."""

    def guides(name):
        folder = tmp_path / f"guides of {name}"
        rs.render_turntable(ball, oil, tmp_path / name, size=(32, 32), frames=3, save_guides=folder)
        return {file.name: file.read_bytes() for file in folder.iterdir()}

    saved = guides("a.gif")
    assert len(saved) == 3 * 6 and saved == guides("a")


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_stopped_job_leaves_the_old_output_and_nothing_else(ball, oil, tmp_path, name):
    old = tmp_path / ("a/frame_0000.png" if name == "a" else name)
    old.parent.mkdir(exist_ok=True)
    old.write_text("precious")
    before = sorted(tmp_path.rglob("*"))

    def stop(done):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rs.render_turntable(ball, oil, tmp_path / name, size=(32, 32), on_frame=stop)
    assert sorted(tmp_path.rglob("*")) == before
    assert old.read_text() == "precious"


def test_frames_left_from_a_longer_sequence_are_reported(ball, oil, tmp_path):
    turntable(ball, oil, tmp_path / "a", frames=3)
    with pytest.warns(rs.StyleWarning, match="frame_0002.png"):
        assert len(turntable(ball, oil, tmp_path / "a", frames=2)) == 3


@pytest.mark.parametrize("name", ["a.png", "a.webp", "a.tif", "a.jpg"])
def test_a_still_is_saved_in_the_format_of_its_name(teapot, oil, stills, tmp_path, name):
    rs.render_still(teapot, oil, tmp_path / name, size=SIZE)
    saved, solid = np.array(Image.open(tmp_path / name).convert("RGBA")), stills[0, ..., 3] == 255
    if name == "a.jpg":
        assert np.abs(saved.astype(int) - stills[0])[solid].mean() < 5
        assert saved[0, 0].min() == 255
    else:
        assert np.array_equal(saved[..., 3], stills[0, ..., 3])
        assert np.array_equal(saved[solid], stills[0, solid])


def test_a_frame_saves_itself(draw, ball, tmp_path):
    frame = draw(ball)
    frame.save(tmp_path / "a.png")
    assert np.array_equal(Image.open(tmp_path / "a.png"), frame.read())
