"""Expanding a job file into jobs, each with an output of its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from realtime_style.core.errors import InputError, StyleError
from realtime_style.core.paths import as_file_name, folded
from realtime_style.core.resources import builtin_names, find_input
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.stills import INPUT_SUFFIXES
from realtime_style.files.meshes.authored import FORMATS
from realtime_style.files.meshes.unsupported import MODEL_SUFFIXES
from realtime_style.jobs.batch.finding import FileKind, Finder, FoundFile
from realtime_style.jobs.batch.job import BatchJob, BatchView
from realtime_style.jobs.batch.jobfile import JobFile, JobGroup
from realtime_style.jobs.formats import check_picture_format, check_video_format
from realtime_style.jobs.presets import NameOrPath, Preset, load_preset, settings_from
from realtime_style.styles.loading import OWN_TEXTURES
from realtime_style.styles.paintings.template import SUFFIX as TEMPLATE_SUFFIX

MAX_JOBS = 1_000_000

_PRESET_SUFFIX = ".toml"


def plan_jobs(file: JobFile) -> list[BatchJob]:
    """The file's jobs. Within a group, those of one mesh are together."""
    mesh_kind = FileKind(
        "meshes", builtin_names("meshes"), [f".{name}" for name in FORMATS], MODEL_SUFFIXES
    )
    words = [*builtin_names("styles"), OWN_TEXTURES]
    style_kind = FileKind("styles", words, [*INPUT_SUFFIXES, _PRESET_SUFFIX])
    finder = Finder(file.folder, file.output)
    mesh_names, style_names = _UniqueNames(), _UniqueNames()
    jobs: dict[str, BatchJob] = {}
    try:
        for group in file.groups:
            meshes = finder.find(group.meshes, mesh_kind, group.exclude)
            styles = finder.find(group.styles, style_kind, group.exclude)
            styles = [style for style in styles if not style.source.endswith(TEMPLATE_SUFFIX)]
            if (total := len(jobs) + len(meshes) * len(styles) * len(group.views)) > MAX_JOBS:
                raise InputError(f"it makes {total:,} jobs, and the limit is {MAX_JOBS:,}")
            for job in _jobs_of(group, meshes, styles, mesh_names, style_names):
                if jobs.setdefault(folded(job.name), job) is not job:
                    raise InputError(
                        f"two jobs would write {job.name}; give their views or groups each a name"
                    )
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from error
    return list(jobs.values())


class _UniqueNames:
    """Gives each source a name that no other has, even on a disk that ignores letter case."""

    def __init__(self) -> None:
        self._sources: dict[str, str] = {}

    def of(self, source: str, wanted: str) -> str:
        names = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
        claim = self._sources.setdefault
        return next(name for name in names if claim(folded(name), source) == source)


def _jobs_of(
    group: JobGroup,
    meshes: list[FoundFile],
    styles: list[FoundFile],
    mesh_names: _UniqueNames,
    style_names: _UniqueNames,
) -> Iterator[BatchJob]:
    variants = []
    for style in styles:
        preset, error = _preset(style.source, group)
        for view in group.views:
            name = f"{style_names.of(style.source, style.label.stem)}_{view.name}{view.suffix}"
            cause = error or _format_error(preset, view)
            variants.append((name, style.source, preset, view, cause))
    for mesh in meshes:
        # The extension stays, since libraries often hold a model in several formats.
        suffix = mesh.label.suffix
        label = str(mesh.label).removesuffix(suffix) + suffix.replace(".", "_")
        folder = f"{group.name}/{mesh_names.of(mesh.source, label)}".lstrip("/")
        missing = _missing_error(mesh.source, "meshes")
        for name, source, preset, view, cause in variants:
            output, error = as_file_name(f"{folder}/{name}"), cause or missing
            yield BatchJob(output, mesh.source, group.loading, source, preset, view, error)


def _preset(source: str, group: JobGroup) -> tuple[Preset, str | None]:
    """The preset for a style, and any error. The group's settings win, as flags would."""
    try:
        if source.lower().endswith(_PRESET_SUFFIX):
            preset = load_preset(source)
        else:
            preset = Preset(style=source, settings=settings_from({}))
    except StyleError as error:
        return Preset(), str(error)
    missing = None if preset.style == OWN_TEXTURES else _missing_error(preset.style, "styles")
    return replace(preset, settings=replace(preset.settings, **group.settings)), missing


def _missing_error(source: NameOrPath, kind: str) -> str | None:
    """The error if there is no such file, so that a dry run shows a mistyped name."""
    try:
        find_input(source, kind)
    except InputError as error:
        return str(error)
    return None


def _format_error(preset: Preset, view: BatchView) -> str | None:
    """The error if the view's format cannot hold its size or the settings."""
    try:
        check_output_size(f"*{view.suffix}", view.size)
        if view.fps is None:
            check_picture_format(f"*{view.suffix}", preset.settings)
        elif not view.is_folder:
            check_video_format(f"*{view.suffix}", preset.settings, view.fps)
    except StyleError as error:
        return str(error)
    return None
