import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote

import lxml.html
import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main
from realtime_style.jobs.batch import tasks
from tests.jobs.batch.library import TETRAHEDRON, job_file, named, outputs, sphere_picture, write

A, B = "models/a_obj/noise_front.png", "models/b_STL/noise_front.png"
TURNS = "[[turntables]]\nframes = {}\nformat = 'png'\n"


def rendered(*arguments, **keywords):
    report = rs.render_batch(job_file(*arguments, **keywords))
    assert not report.failed
    return named(report, "rendered")


def test_outputs_equal_those_of_render_and_turntable():
    preset = rs.Preset(style="spheres/noise.png", settings=rs.BlitSettings(seed=3, threshold=9))
    preset.save("looks/loud.toml")
    text = "up = 'z'\n[settings]\nthreshold = 40\n[[views]]\nyaw = 30\nsize = '50x70'\n"
    text += "[[turntables]]\nframes = 3\npitch = 20\nformat = 'gif'\n"
    shares = []
    report = rs.render_batch(job_file(text, styles='"looks/*"'), on_progress=shares.append)
    assert shares == [done / 8 for done in range(1, 9)]
    job = rs.load_scene("models/b.STL", up="z"), preset.load_style()
    settings = rs.BlitSettings(seed=3, threshold=40)
    rs.render_still(*job, "a.png", settings=settings, yaw=30, size=(50, 70))
    rs.render_turntable(*job, "a.gif", settings=settings, pitch=20, size=(64, 48), frames=3)
    assert named(report)[2:] == ["models/b_STL/loud_yaw30.png", "models/b_STL/loud_turntable.gif"]
    assert report.jobs[2].output.read_bytes() == Path("a.png").read_bytes()
    assert report.jobs[3].output.read_bytes() == Path("a.gif").read_bytes()


def test_a_bad_file_fails_only_its_own_jobs(capsys):
    write("models/0.glb", b"glTF\2\0")
    write("bad.toml", "version = 1\nstlye = 'ink'")
    job_file(meshes='"models", "gone.obj"', styles='"bad.toml", "spheres/noise.png"')
    assert main(["batch", "jobs.toml"]) == 2
    out, err = capsys.readouterr()
    assert {A, B} == {name for name in outputs() if not name.startswith("_thumbnails")}
    assert "and 3 more: " in out and "did you mean style?" in out
    assert "0.glb: " in out and "gone.obj: no such file" in out
    assert "2 rendered, 0 up to date, 6 failed" in out
    assert f"rendered {Path('renders', A)}" in err and "6 of 8 jobs failed" in err


def test_an_unforeseen_error_fails_only_its_job(monkeypatch):
    def load(mesh, **keywords):
        return rs.load_scene(mesh, **keywords) if mesh.endswith("STL") else [][0]

    monkeypatch.setattr(tasks, "load_scene", load)
    report = rs.render_batch(job_file())
    assert named(report, "rendered") == [B]
    assert "a.obj: IndexError" in report.failed[0].error


def test_a_rerun_renders_only_what_has_changed(library, monkeypatch):
    assert rendered() == [A, B]
    assert rendered("[settings]\nthreshold = 24.0") == []
    os.utime("models/a.obj", (1, 1))
    assert rendered() == []
    write("models/a.obj", TETRAHEDRON.replace("v 1", "v 2"))
    assert rendered() == [A]
    Path("renders", B).unlink()
    assert rendered() == [B]
    sphere_picture("spheres/noise.png", seed=1)
    assert rendered() == [A, B]
    assert rendered("[[groups]]\nmeshes='*/a.*'\nup='z'\n[[groups]]\nmeshes='*/b.*'") == [A]
    monkeypatch.chdir(shutil.copytree(library, library.parent / "moved", copy_function=shutil.copy))
    assert rendered() == [A]
    assert named(rs.render_batch("jobs.toml", force=True), "rendered") == [A, B]


def test_a_rerun_notices_the_files_that_inputs_refer_to():
    write("models/a.obj", f"mtllib a.mtl\nusemtl paint\n{TETRAHEDRON}")
    sphere_picture("wall.png")
    text = "[settings]\ntint = 1\nbackground = 'wall.png'"
    assert rendered(text) == [A, B]
    for colour in ("1 0 0", "0 0 1"):  # first it appears, then it changes
        write("models/a.mtl", f"newmtl paint\nKd {colour}\n")
        assert rendered(text) == [A]
    sphere_picture("wall.png", seed=1)
    assert rendered(text) == [A, B]


@pytest.mark.parametrize("reference", ["A.MTL", "C:/art/a.mtl", "../shared/a.mtl"])
def test_a_rerun_notices_a_missing_file_that_is_put_beside_the_model(reference):
    write("models/a.obj", f"mtllib {reference}\nusemtl paint\n{TETRAHEDRON}")
    assert rendered() == [A, B]
    assert rendered() == []
    write("models/a.mtl", "newmtl paint\nKd 1 0 0\n")
    assert rendered() == [A]
    assert rendered() == []


@pytest.mark.skipif(os.name == "nt", reason="needs links, and a file's time of change")
def test_a_rerun_notices_another_file_under_the_same_name():
    for version, colour in (("v1", "1 0 0"), ("v2", "0 0 1")):
        write(f"{version}/a.obj", f"mtllib a.mtl\nusemtl paint\n{TETRAHEDRON}")
        os.utime(write(f"{version}/a.mtl", f"newmtl paint\nKd {colour}\n"), (1, 1))
        Path("current").unlink(missing_ok=True)
        Path("current").symlink_to(version)
        assert rendered(meshes='"current"') == ["current/a_obj/noise_front.png"]
    Path("v1/a.mtl").replace("v2/a.mtl")  # of the same size and date
    assert rendered(meshes='"current"') == ["current/a_obj/noise_front.png"]


def test_a_sheet_without_thumbnails_shows_the_outputs():
    rendered()
    shutil.rmtree("renders/_thumbnails")
    assert rendered() == []
    assert lxml.html.parse("renders/index.html").xpath("//img/@src") == [A, B]


def test_a_rerun_notices_a_library_that_takes_the_place_of_its_fallback():
    write("models/a.obj", f"mtllib own/a.mtl\nusemtl paint\n{TETRAHEDRON}")
    write("models/A.MTL", "newmtl paint\nKd 1 0 0\n")
    assert [rendered(), rendered()] == [[A, B], []]
    write("models/own/a.mtl", "newmtl paint\nKd 0 0 1\n")
    assert [rendered(), rendered()] == [[A], []]


def test_a_file_that_is_saved_while_it_loads_is_rendered_again(monkeypatch):
    def load(mesh, **keywords):
        scene = rs.load_scene(mesh, **keywords)
        if mesh.endswith("obj"):
            write(mesh, TETRAHEDRON.replace("v 1", "v 2"))
            os.utime(mesh, ns=(time.time_ns(),) * 2)
        return scene

    with monkeypatch.context() as patch:
        patch.setattr(tasks, "load_scene", load)
        assert rendered() == [A, B]
    assert rendered() == [A]


def test_a_record_of_version_1_still_keeps_its_output_up_to_date():
    write("renders/models/a_obj/ink_front.png", "a picture")
    shutil.copytree(Path(__file__).with_name("records_1"), "renders/.batch/records")
    job_file(meshes='"models/a.obj"', styles='"ink"')
    assert [job.status for job in rs.render_batch("jobs.toml").jobs] == ["skipped"]
    write("renders/teapot/oil_turntable.gif", "a video")
    shutil.copy(Path(__file__).with_name("many_settings_1.toml"), "jobs.toml")
    assert [job.status for job in rs.render_batch("jobs.toml").jobs] == ["skipped"]


def test_a_shorter_turn_leaves_no_old_frames_and_spares_other_files():
    (name,) = rendered(TURNS.format(3), meshes='"models/a.obj"')
    write(f"renders/{name}/notes.txt", "mine")
    rendered(TURNS.format(2), meshes='"models/a.obj"')
    assert sorted(outputs(f"renders/{name}")) == ["frame_0000.png", "frame_0001.png", "notes.txt"]


@pytest.mark.parametrize("signal_to_stop", [KeyboardInterrupt, TimeoutError])
def test_a_stop_keeps_finished_jobs_and_earlier_outputs(signal_to_stop):
    def stop(share):
        if 0.6 < share < 0.7:
            raise signal_to_stop

    first, second = rendered(TURNS.format(3))
    before = outputs()
    with pytest.raises(signal_to_stop):
        rs.render_batch(job_file(TURNS.format(3) + "pitch = 40"), on_progress=stop)
    assert outputs().keys() == before.keys()
    changed = {name.rpartition("/")[0] for name, now in outputs().items() if now != before[name]}
    assert changed == {first, "_thumbnails"}
    assert "1 not rendered yet" in Path("renders/index.html").read_text()
    assert named(rs.render_batch("jobs.toml"), "rendered") == [second]


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_model_that_killed_a_run_goes_last_in_the_next():
    job_file(TURNS.format(3))
    die = "on_progress=lambda _: os.kill(os.getpid(), 9)"
    code = f"import os, realtime_style as rs; rs.render_batch('jobs.toml', {die})"
    assert subprocess.call([sys.executable, "-c", code]) == -signal.SIGKILL
    assert all(name.startswith(".batch/") for name in outputs())
    order = []
    with pytest.warns(rs.StyleWarning, match="a.obj: an earlier run ended abruptly"):
        rs.render_batch("jobs.toml", on_job=lambda job: order.append(Path(job.mesh).name))
    assert order == ["b.STL", "a.obj"]
    assert not any(name.startswith(".batch/") for name in outputs())


def test_what_cannot_be_written_is_told_before_anything_is_drawn():
    write("renders/models/b_STL", "a file")
    heard = []
    text = "[settings]\nbackground = 'transparent'\n[[views]]\n[[views]]\nformat = 'jpg'"
    rs.render_batch(job_file(text), on_job=heard.append)
    assert [job.status for job in heard] == ["failed"] * 3 + ["rendered"]
    assert "transparent" in heard[0].error and "is a file, not a folder" in heard[1].error
    with pytest.raises(rs.OutputError, match="cannot write"):
        rs.render_batch(job_file("output = 'models/a.obj/renders'"))
    with pytest.raises(rs.DriverError, match="device 99"):
        rs.render_batch(job_file(), device=99)


def test_a_batch_spares_a_page_an_input_and_another_batch():
    write("site/index.html", "<p>Mine</p>")
    with pytest.raises(rs.OutputError, match="is not a contact sheet"):
        rs.render_batch(job_file("output = 'site'"))
    refusals = []

    def second(_):
        with pytest.raises(rs.OutputError, match="another batch is writing") as caught:
            rs.render_batch("jobs.toml")
        refusals.append(caught)

    assert not rs.render_batch(job_file(), on_job=second).failed
    assert len(refusals) == 2
    with pytest.raises(rs.OutputError, match="is one of the inputs"):
        rs.render_batch(job_file(f"[settings]\nbackground = 'renders/{A}'"))


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no such names")
def test_file_names_stay_text(capsys):
    name = '<img src=x onerror="alert(1)"> & #50% [red]\x1b[2J 像\''
    write(f"odd/{name}.obj", TETRAHEDRON)
    write("odd/<script>broken.obj", "")
    job_file(meshes='"odd"')
    assert main(["batch", "jobs.toml"]) == 2
    printed = "".join(capsys.readouterr())
    assert "[red]\\x1b[2J" in printed and "\x1b" not in printed
    page = lxml.html.parse("renders/index.html").getroot()
    assert not page.xpath("//script | //*[@onerror]")
    assert name.partition("\x1b")[0] in page.xpath("//h2")[0].text
    assert "<script>broken.obj" in page.xpath("//li")[0].text
    (link,) = page.xpath("//a")
    picture, thumbnail = (
        np.asarray(Image.open(Path("renders", unquote(url))))
        for url in (link.get("href"), link[0].get("src"))
    )
    assert picture[..., 3].any() and np.array_equal(picture[..., 3], thumbnail[..., 3])


def test_each_style_is_loaded_once_however_many_there_are(monkeypatch):
    count, loaded, load = tasks.STYLES_KEPT + 2, [], rs.Preset.load_style
    for index in range(count):
        sphere_picture(f"many/{index:02}.png", index)
    monkeypatch.setattr(
        rs.Preset, "load_style", lambda preset: loaded.append(preset) or load(preset)
    )
    names = rendered(styles='"many"')
    assert len(loaded) == count
    assert names == sorted(names) and len(names) == 2 * count
