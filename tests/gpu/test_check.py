"""`info --check`. `--accept-pictures` stores new pictures for it: look at them first."""

import re
import sys
from dataclasses import replace
from pathlib import Path

import moderngl
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style import selfcheck
from realtime_style.cli import main
from realtime_style.selfcheck import FEATURES, SIZE, FeatureInputs
from realtime_style.testing import assert_matches
from tests.commands import command
from tests.test_pictures import FAILURES

COMPUTE = {"grain", "refine", "synth", "transfer", "augment"}


def table(report):
    rows = re.findall(r"^\| (.*?) +\| (pass|fail|unavailable) ", report, re.MULTILINE)
    return dict(rows)


@pytest.fixture(scope="module")
def inputs():
    with rs.Renderer(SIZE) as renderer:
        yield FeatureInputs(renderer, None)


@pytest.mark.parametrize("feature", FEATURES, ids=lambda feature: feature.name)
def test_the_picture_is_as_stored(feature, inputs, request):
    accept, stored = (
        request.config.getoption("--accept-pictures"),
        selfcheck.stored_picture(feature.name),
    )
    assert_matches(feature.prepare(inputs)(), stored, failures=FAILURES, accept=accept)


def test_every_feature_passes_here(capsys):
    assert main(["info", "--check"]) == 0
    report = capsys.readouterr().out
    assert table(report) == {feature.name: "pass" for feature in FEATURES}
    assert rs.describe_driver().renderer in report
    assert float(re.search(r"1920x1080, read back: (\S+) ms", report)[1]) > 0


@pytest.mark.skipif(sys.platform != "linux", reason="the switch is Mesa's")
def test_without_compute_shaders_those_features_are_unavailable():
    result = command("info", "--check", MESA_GL_VERSION_OVERRIDE="3.3")
    if "Mesa" not in result.stdout:
        pytest.skip("only Mesa can pretend to be older")
    assert result.returncode == 0, result.stdout
    assert table(result.stdout) == {
        feature.name: "unavailable" if feature.name in COMPUTE else "pass" for feature in FEATURES
    }


# Each takes away what a feature adds, as a driver that skipped its pass would.
BROKEN = {
    "stable motion": {"levels": 0},
    "screen motion": {"seed": 1},
    "matcap": {"method": "blit"},
    "layers and spread": {"spread": 0},
    "outline": {"outline": 1},
    "align": {"align": 0},
    "tint": {"tint": 0},
    "painted view": {"levels": 0},
    "painted unwrap": {"levels": 0},
    "grain": {"grain": None},
    "refine": {"refine": 0},
    "synth": {"iterations": 0},
    "transfer": {"alpha": 0},
    "augment": {"alpha": 0},
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_pass_that_does_not_work_fails_its_feature(name, inputs, monkeypatch):
    kind = f"{name.title()}Settings" if name in ("synth", "transfer", "augment") else "BlitSettings"
    monkeypatch.setattr(
        selfcheck, kind, lambda **given: replace(getattr(rs, kind)(**given), **BROKEN[name])
    )
    [feature] = [feature for feature in FEATURES if feature.name == name]
    assert selfcheck._check(feature, inputs).status == "fail"


def test_a_failure_is_reported_with_its_cause_or_its_picture(capsys, monkeypatch, tmp_path):
    def rejected(_):
        raise moderngl.Error("0:12: syntax\nerror")

    def spoilt(inputs):
        return lambda: inputs.frame()()[::-1]

    first, second, third = FEATURES[:3]
    cases = first._replace(prepare=spoilt), second._replace(prepare=rejected), third
    monkeypatch.setattr(selfcheck, "FEATURES", cases)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert main(["info", "--check"]) == 2
    report, errors = capsys.readouterr()
    assert list(table(report).values()) == ["fail", "fail", "pass"]
    assert "up to 1% may differ" in report and "| 0:12: syntax error" in report
    assert "2 of 3 features failed" in errors
    folder = Path(re.search("are in (.*); attach", report)[1])
    assert Image.open(folder / "stable_motion.png").size == SIZE
