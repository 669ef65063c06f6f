"""A program or a pickle may name the module in which the release defined a public name."""

import pickle
from importlib import import_module
from pathlib import Path

import pytest

import realtime_style as rs
from realtime_style.released import FORMER_MODULES


@pytest.mark.parametrize(("module", "names"), FORMER_MODULES.items())
def test_a_former_module_gives_its_public_names_and_no_others(module, names):
    former = import_module(f"realtime_style.{module}")
    for name in names.split():
        assert getattr(former, name) is getattr(rs, name)
    assert not hasattr(former, "Scene")


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("realtime_style.blit.nothing")


def test_settings_that_the_release_pickled_are_read():
    stored = Path(__file__).with_name("1e8876a") / "settings.pickle"
    assert pickle.loads(stored.read_bytes()) == [
        rs.BlitSettings(threshold=30, grain="paper"),
        rs.SynthSettings(patch_size=7),
        rs.PaintSettings(),
    ]
