import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main, synthesis
from tests.render.guide_images.generated import noise

PAINT, GUIDE = noise((24, 32)), noise((24, 32), seed=1)
SYNTH = "synth --style paint.png --method blit --quiet"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PAINT).save("paint.png")
    Image.fromarray(GUIDE).save("source.png")
    Image.fromarray(GUIDE[..., 0]).save("grey.png")
    for number in (8, 9, 10):
        Image.fromarray(GUIDE[:, number : number + 20]).save(f"t_{number}.png")
        if number != 9:
            Image.fromarray(GUIDE[: 2 * number]).save(f"u_{number}.png")


def test_one_set(tmp_path):
    assert main(f"{SYNTH} --guide source.png t_9.png -o out.png --blend-radius 0".split()) == 0
    assert np.array_equal(np.array(Image.open("out.png"))[..., :3], PAINT[:, 9:29])


def test_a_sequence_keeps_its_numbers_and_a_still_guide_serves_every_frame():
    np.save("flat.npy", np.zeros((24, 20), np.uint8))
    guides = "--guide source.png t_%d.png --guide grey.png flat.npy --weight 0"
    assert main(f"{SYNTH} {guides} -o out/a_##.png".split()) == 0
    for number in (8, 9, 10):
        pixels = np.array(Image.open(f"out/a_{number:02}.png"))[..., :3]
        assert np.array_equal(pixels, PAINT[:, number : number + 20])


def test_a_weight_belongs_to_the_guide_before_it(monkeypatch):
    seen = {}
    monkeypatch.setattr(synthesis, "load_guided_style", lambda *_, **more: seen.update(more))
    monkeypatch.setattr(synthesis, "render_guided", lambda *_, **more: seen.update(more))
    guides = "--guide a b --guide c d --weight 2 --guide e f --seed 4 --weight=1,0,3 --guide g h"
    assert main(f"{SYNTH} {guides} --weight segments -o out.png".split()) == 0
    assert seen["weights"] == [None, [2], [1, 0, 3], "segments"]
    assert seen["settings"] == rs.BlitSettings(seed=4)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--guide t_8.png t_9.png", "t_8.png is 20x24, but paint.png is 32x24"),
        ("--guide grey.png t_9.png", "t_9.png has 3 channels, but grey.png has 1"),
        ("--guide source.png gone.png", "gone.png: cannot read the image: No such file"),
        ("--guide source.png t_* --guide source.png u_*", "u_* lacks frame 9"),
        ("--guide source.png u_*", "u_10.png is 32x20, but u_8.png is 32x16"),
        ("--guide source.png t_8.png t_9.png", "put a pattern in quotes"),
        ("--weight 2 --guide source.png t_8.png", "--weight 2 must come after a --guide"),
        ("--guide source.png t_8.png --weight much", "--weight must be a number"),
        ("--guide source.png t_8.png --outline 2", "--outline"),
    ],
)
def test_errors_name_the_cause_and_write_nothing(tmp_path, capsys, flags, message):
    before = set(tmp_path.iterdir())
    assert main(f"{SYNTH} {flags} -o out/".split()) == 2
    assert message in capsys.readouterr().err
    assert set(tmp_path.iterdir()) == before


def test_the_jobs_save_guides(tmp_path, ball, oil):
    look = {"size": (32, 32), "settings": rs.BlitSettings(method="matcap", antialias=False)}
    rs.render_still(ball, oil, "still.png", save_guides="one", **look)
    rs.render_turntable(ball, oil, "turn/", frames=2, save_guides="many", **look)
    names = ["depth.exr", "mask.png", "normal.exr", "position.exr", "segment.png", "uv.exr"]
    assert sorted(path.name for path in (tmp_path / "one").iterdir()) == names
    numbered = [name.replace(".", f"_000{index}.") for name in names for index in (0, 1)]
    assert sorted(path.name for path in (tmp_path / "many").iterdir()) == numbered
