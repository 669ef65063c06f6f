"""Checks before a batch draws, so that an early job cannot replace what a later one reads."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from realtime_style.core.errors import InputError
from realtime_style.files.meshes.reading import read_model
from realtime_style.files.tracking import check_not_input, claim_output, record_inputs, tracking
from realtime_style.jobs.batch.job import STILL_FORMATS, BatchJob
from realtime_style.jobs.batch.store import Store


def check_outputs(store: Store, jobs: list[BatchJob], inputs: list[str]) -> None:
    """Raise if an output is one of `inputs`, or another output."""
    record_inputs(inputs)
    with tracking():
        for job in jobs:
            claim_output(store.output(job), _resolved(store.output(job)))
    _check_not_inputs(store, _with_existing_output(store, jobs))


def check_textures(store: Store, jobs: list[BatchJob], waiting: list[BatchJob]) -> None:
    """Raise if one of the `waiting` jobs would replace a texture of any job's model.

    Only a model can name its textures, so those that could reach such an output are read.
    """
    pictures = (job for job in waiting if job.view.format in STILL_FORMATS)
    if not (replacing := _with_existing_output(store, pictures)):
        return
    outputs = [_resolved(store.output(job)) for job in replacing]
    folders = {folder for output in outputs for folder in (output, *output.parents)}
    for mesh, outside in {(Path(job.mesh), job.loading.allow_outside) for job in jobs}:
        if mesh.is_absolute() and (outside or _resolved(mesh.parent) in folders):
            with suppress(InputError, MemoryError):  # The model's own job will report it.
                read_model(mesh, outside)
    _check_not_inputs(store, replacing)


def _with_existing_output(store: Store, jobs: Iterable[BatchJob]) -> list[BatchJob]:
    return [job for job in jobs if os.path.lexists(store.output(job))]


def _check_not_inputs(store: Store, jobs: list[BatchJob]) -> None:
    for job in jobs:
        for file in store.files(job):
            check_not_input(file)


def _resolved(path: Path) -> Path:
    """As `Path.resolve`, which would raise on a loop of links."""
    return Path(os.path.realpath(path))
