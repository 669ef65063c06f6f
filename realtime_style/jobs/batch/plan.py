"""A job file spelt out as jobs, each with an output of its own."""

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
from realtime_style.jobs.batch.finding import Finder, Found, Kind
from realtime_style.jobs.batch.job import Job, View
from realtime_style.jobs.batch.jobfile import Group, JobFile
from realtime_style.jobs.formats import check_picture_format, check_video_format
from realtime_style.jobs.presets import Preset, Source, load_preset, settings_from
from realtime_style.styles.loading import OWN_TEXTURES
from realtime_style.styles.paintings.template import SUFFIX as TEMPLATE_SUFFIX

MAX_JOBS = 1_000_000

_PRESET_SUFFIX = ".toml"


def plan_jobs(file: JobFile) -> list[Job]:
    """In an order that keeps each mesh's jobs together within a group."""
    mesh_kind = Kind(
        "meshes", builtin_names("meshes"), [f".{it}" for it in FORMATS], MODEL_SUFFIXES
    )
    words = [*builtin_names("styles"), OWN_TEXTURES]
    style_kind = Kind("styles", words, [*INPUT_SUFFIXES, _PRESET_SUFFIX])
    finder, mesh_names, style_names = Finder(file.folder, file.output), _Names(), _Names()
    jobs: dict[str, Job] = {}
    try:
        for group in file.groups:
            meshes = finder.find(group.meshes, mesh_kind, group.exclude)
            styles = finder.find(group.styles, style_kind, group.exclude)
            styles = [it for it in styles if not it.source.endswith(TEMPLATE_SUFFIX)]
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


class _Names:
    """Gives each source a name that no other has, even on a disk that ignores letter case."""

    def __init__(self) -> None:
        self._sources: dict[str, str] = {}

    def of(self, source: str, wanted: str) -> str:
        names = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
        return next(it for it in names if self._sources.setdefault(folded(it), source) == source)


def _jobs_of(
    group: Group, meshes: list[Found], styles: list[Found], mesh_names: _Names, style_names: _Names
) -> Iterator[Job]:
    looks = []
    for style in styles:
        look, fault = _look(style.source, group)
        for view in group.views:
            name = f"{style_names.of(style.source, style.label.stem)}_{view.name}{view.suffix}"
            looks.append((name, style.source, look, view, fault or _misfit(look, view)))
    for mesh in meshes:
        # The extension stays, since libraries often hold a model in several formats.
        label = str(mesh.label).removesuffix(mesh.label.suffix) + mesh.label.suffix.replace(
            ".", "_"
        )
        folder = f"{group.name}/{mesh_names.of(mesh.source, label)}".lstrip("/")
        absence = _absence(mesh.source, "meshes")
        for name, source, look, view, fault in looks:
            cause = fault or absence
            output = as_file_name(f"{folder}/{name}")
            yield Job(output, mesh.source, group.loading, source, look, view, cause)


def _look(source: str, group: Group) -> tuple[Preset, str | None]:
    """The group's settings win over a preset's, as flags do."""
    try:
        if source.lower().endswith(_PRESET_SUFFIX):
            look = load_preset(source)
        else:
            look = Preset(style=source, settings=settings_from({}))
    except StyleError as error:
        return Preset(), str(error)
    absence = None if look.style == OWN_TEXTURES else _absence(look.style, "styles")
    return replace(look, settings=replace(look.settings, **group.settings)), absence


def _absence(source: Source, kind: str) -> str | None:
    """So that a mistyped name shows in a dry run, and at the start of a long one."""
    try:
        find_input(source, kind)
    except InputError as error:
        return str(error)
    return None


def _misfit(look: Preset, view: View) -> str | None:
    """Why the view's format cannot hold the look."""
    try:
        check_output_size(f"*{view.suffix}", view.size)
        if view.fps is None:
            check_picture_format(f"*{view.suffix}", look.settings)
        elif not view.is_folder:
            check_video_format(f"*{view.suffix}", look.settings, view.fps)
    except StyleError as error:
        return str(error)
    return None
