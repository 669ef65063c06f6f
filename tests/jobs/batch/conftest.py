import pytest

from realtime_style.jobs.batch import local
from realtime_style.jobs.batch.studio import Studio
from tests.jobs.batch.library import stock


@pytest.fixture(scope="session")
def studio():
    studio = Studio(None)
    yield studio
    Studio.close(studio)


@pytest.fixture(autouse=True)
def library(tmp_path, monkeypatch, studio):
    """A stocked working folder. Runs share one context, so that each shader is compiled once."""
    folder = tmp_path / "library [1]"
    folder.mkdir()
    monkeypatch.chdir(folder)
    stock()
    monkeypatch.setattr(local, "Studio", lambda it: studio if it is None else Studio(it))
    monkeypatch.setattr(studio, "close", studio.forget)
    return folder
