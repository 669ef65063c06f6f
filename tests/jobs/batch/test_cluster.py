"""A real scheduler and two workers on loopback. The last two tests each kill a worker."""

import json
import os
import socket
import subprocess
import sys

import dask.config
import pytest
from distributed import Client

import realtime_style as rs
from realtime_style.jobs.batch import cluster as cluster_module
from realtime_style.jobs.batch.worker import Requirements, why_unfit
from tests.jobs.batch.library import job_file, named, outputs, write

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
TURN = "[[turntables]]\nframes = 24\nformat = '{}'\n"
COUNT_CONTEXTS = """
import sys
from realtime_style.gpu import context
sys.contexts, create = [], context.create_context
context.create_context = lambda device: sys.contexts.append(device) or create(device)
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    card, dask = folder / "scheduler.json", [sys.executable, "-m", "dask"]
    common = [*LOOPBACK, "--scheduler-file", card]
    worker = [*dask, "worker", *common, "--no-nanny", "--nthreads", "2", "--memory-limit", "0"]
    environment = {**os.environ, "REALTIME_STYLE_DEVICE": "0"}
    processes = [
        subprocess.Popen(command, cwd=folder, env=environment)
        for command in ([*dask, "scheduler", *common, "--port", "0"], worker, worker)
    ]
    try:
        with Client(scheduler_file=str(card), set_as_default=False, timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            client.address = json.loads(card.read_text())["address"]
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def run_in(cluster, code, workers=None):
    return cluster.run(eval, code, {}, workers=workers)


def kill_a_worker_after(cluster, frames):
    """One worker will be killed outright, in the middle of a task, as it writes a picture."""
    code = f"""
import itertools, os
from realtime_style.files.video import sequences
def fatal(pixels, path, count=itertools.count(), write=sequences.encode_image):
    if next(count) == {frames}:
        path.write_bytes(b"half a picture")
        os.kill(os.getpid(), 9)
    write(pixels, path)
sequences.encode_image = fatal
"""
    cluster.run(exec, code, {}, workers=list(cluster.nthreads())[:1])


def local_outputs(text, **keywords):
    rs.render_batch(job_file(f"output = 'local'\n{text}", **keywords))
    return outputs("local")


def test_a_cluster_gives_the_bytes_of_a_local_run(cluster, monkeypatch):
    write("models/broken.obj", "")
    text = "[[views]]\n" + "".join(map(TURN.format, ("gif", "webm")))
    # This splits the turntables.
    monkeypatch.setattr(cluster_module, "_TASKS_PER_WORKER", 6)
    wanted = local_outputs(text)
    cluster.run(exec, COUNT_CONTEXTS, {})
    # Each worker's own device wins over this one, which does not exist.
    report = rs.render_batch(job_file(text), scheduler=cluster.address, device=99)
    assert len(named(report, "rendered")) == 6
    assert {job.mesh[-10:] for job in report.failed} == {"broken.obj"}
    assert outputs() == wanted
    assert list(run_in(cluster, "__import__('sys').contexts").values()) == [[0], [0]]
    tasks = cluster.run(lambda dask_worker: dask_worker.state.executed_count)
    assert min(tasks.values()) > 1 and sum(tasks.values()) > 2 + 9
    assert named(rs.render_batch("jobs.toml", scheduler=cluster.address), "rendered") == []


def test_a_worker_without_its_device_is_left_out(cluster):
    def choose(device, workers=None):
        run_in(
            cluster, f"__import__('os').environ.update(REALTIME_STYLE_DEVICE='{device}')", workers
        )

    try:
        choose(99, list(cluster.nthreads())[:1])
        with pytest.warns(rs.StyleWarning, match="is left out: device 99 does not exist"):
            assert not rs.render_batch(job_file(), scheduler=cluster.address).failed
        choose(99)
        with pytest.warns(rs.StyleWarning), pytest.raises(rs.StyleError, match="no worker can"):
            rs.render_batch(job_file(), scheduler=cluster.address, force=True)
    finally:
        choose(0)


def test_a_worker_must_share_the_storage_and_the_release(library):
    assert "cannot write to" in why_unfit(Requirements(library / "absent", [], None))
    assert "cannot read absent.obj" in why_unfit(Requirements(library, ["absent.obj"], None))
    assert "not 0.0" in why_unfit(Requirements(library, [], None, "0.0"))


def test_an_absent_scheduler_and_an_absent_extra_are_named(monkeypatch):
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": 0.1}):
        ours.bind(("127.0.0.1", 0))  # and nothing listens
        with pytest.raises(rs.StyleError, match="cannot reach the scheduler"):
            rs.render_batch(job_file(), scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(rs.StyleError, match=r'pip install "\.\[cluster\]"'):
        rs.render_batch(job_file(), scheduler="unused")


def test_killing_a_worker_loses_no_frame(cluster):
    wanted = local_outputs(TURN.format("png"))
    kill_a_worker_after(cluster, frames=2)
    with pytest.warns(rs.StyleWarning, match="died while it drew"):
        report = rs.render_batch(job_file(TURN.format("png")), scheduler=cluster.address)
    assert not report.failed
    assert len(cluster.nthreads()) == 1
    assert outputs() == wanted and len(wanted) == 2 * 24 + 2


def test_a_job_that_keeps_killing_workers_is_given_up(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "_ATTEMPTS", 1)
    kill_a_worker_after(cluster, frames=0)
    jobs = job_file(TURN.format("png"), meshes='"models/b.STL"')
    report = rs.render_batch(jobs, scheduler=cluster.address)
    assert "b.STL: it stopped" in report.failed[0].error
