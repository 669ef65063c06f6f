import pytest

from realtime_style.jobs.batch import run
from realtime_style.jobs.batch.tasks import BatchTaskRunner
from tests.jobs.batch.library import write_inputs


@pytest.fixture(scope="session")
def runner():
    runner = BatchTaskRunner(None)
    yield runner
    BatchTaskRunner.close(runner)


@pytest.fixture(autouse=True)
def library(tmp_path, monkeypatch, runner):
    """A working folder with inputs. Runs share one context, so each shader is compiled once."""
    folder = tmp_path / "library [1]"
    folder.mkdir()
    monkeypatch.chdir(folder)
    write_inputs()
    monkeypatch.setattr(
        run, "BatchTaskRunner", lambda device: runner if device is None else BatchTaskRunner(device)
    )
    monkeypatch.setattr(runner, "close", runner.unload)
    return folder
