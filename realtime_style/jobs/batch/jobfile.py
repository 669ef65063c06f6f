"""The job file: its keys, and what they mean when left out."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, get_args

from realtime_style.core.arrays import Size
from realtime_style.core.checks import check_choice, check_number, checked_size, size_from_text
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.files.meshes.authored import UpAxis
from realtime_style.files.text.toml import (
    absolute_path,
    check_key,
    check_version,
    folder_of,
    read_toml,
)
from realtime_style.jobs.batch.job import STILL_FORMATS, TURN_FORMATS, BatchView, LoadOptions
from realtime_style.jobs.frames import FPS_RANGE
from realtime_style.jobs.presets import Preset, settings_from, with_paths
from realtime_style.jobs.scenes import MAX_FRAMES
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import ZOOM_RANGE, Viewpoint

TomlTable = dict[str, Any]

_VERSION = 1
# What a file means by leaving a key out. These never follow a change of the defaults.
_OMITTED_OUTPUT = "renders"
_OMITTED_IN_GROUP: TomlTable = {
    "meshes": [],
    "exclude": [],
    "styles": ["oil"],
    "size": "1920x1080",
    "up": None,  # y, with a warning where the model states another
    "crease_angle": 60,
    "clip": 0,
    "allow_outside": False,
    "views": [],
    "turntables": [],
    "settings": {},
}
_OMITTED_VIEWPOINT: TomlTable = {"yaw": 0, "pitch": 0, "zoom": 1, "orthographic": False}
_OMITTED_IN_VIEW: TomlTable = {**_OMITTED_VIEWPOINT, "format": "png", "time": 0}
_OMITTED_IN_TURNTABLE: TomlTable = {**_OMITTED_VIEWPOINT, "format": "mp4", "frames": 120, "fps": 30}
_SETTINGS = tuple(field.name for field in fields(BlitSettings))

_PORTABLE_NAME = re.compile(
    r'[^.\s<>:"/\\|?*\0-\x1f]([^<>:"/\\|?*\0-\x1f]{0,58}[^.\s<>:"/\\|?*\0-\x1f])?'
)


@dataclass(frozen=True)
class JobGroup:
    """A group of jobs: every mesh in every style from every view. Its globs are not expanded."""

    meshes: list[str]
    exclude: list[str]
    styles: list[str]
    name: str
    loading: LoadOptions
    views: list[BatchView]
    settings: TomlTable  # those that are given, with absolute paths


@dataclass(frozen=True)
class JobFile:
    """A job file as read. `name` is what the user called it, and the folders are absolute."""

    name: str
    folder: Path
    output: Path
    groups: list[JobGroup]


def read_job_file(path: str | os.PathLike[str]) -> JobFile:
    document, folder = read_toml(path, "job file"), folder_of(path)
    try:
        if "style" in document and document.get("version", _VERSION) != _VERSION:
            raise SettingsError("it is a preset; list it in the styles of a job file")
        check_version(document, "job file", _VERSION)
        _check_keys(document, ("version", "output", "groups", *_OMITTED_IN_GROUP))
        name = _text("output", document.get("output", _OMITTED_OUTPUT))
        output = Path(absolute_path(name, folder))
        if folder.is_relative_to(os.path.realpath(output)):
            raise SettingsError(f"output must be a folder of its own, but {name} holds this file")
        return JobFile(os.fspath(path), folder, output, _groups(document, folder))
    except (SettingsError, OverflowError) as error:
        raise InputError(f"{path}: {error}") from error


def _groups(document: TomlTable, folder: Path) -> list[JobGroup]:
    """Each group inherits the top of the file. A file without groups is one group."""
    common = _OMITTED_IN_GROUP | document
    tables = _tables("groups", document.get("groups", []))
    if not tables:
        return [_group(common, folder)]
    _settings(common["settings"], folder)  # An error here must not be blamed on a group.
    groups = []
    for number, table in enumerate(tables, 1):
        with _within(f"group {number}"):
            _check_keys(table, ("name", *_OMITTED_IN_GROUP))
            merged = dict(common)
            if "views" in table or "turntables" in table:
                merged |= {"views": [], "turntables": []}
            merged |= table
            if isinstance(merged["settings"], dict):
                merged["settings"] = common["settings"] | merged["settings"]
            groups.append(_group(merged, folder))
    return groups


def _group(table: TomlTable, folder: Path) -> JobGroup:
    meshes, exclude, styles = (_texts(key, table[key]) for key in ("meshes", "exclude", "styles"))
    if not meshes:
        raise SettingsError('it names no meshes; add meshes = ["models/*.glb"] above any [heading]')
    if not styles:
        raise SettingsError("styles is empty")
    size, views = _size(table["size"]), []
    stills, turns = (_tables(key, table[key]) for key in ("views", "turntables"))
    for number, view in enumerate(stills or ([] if turns else [{}]), 1):
        with _within(f"view {number}"):
            views.append(_still(view, size))
    for number, view in enumerate(turns, 1):
        with _within(f"turntable {number}"):
            views.append(_turntable(view, size))
    name = _file_name(table["name"]) if "name" in table else ""
    settings = _settings(table["settings"], folder)
    return JobGroup(meshes, exclude, styles, name, _loading(table), views, settings)


def _loading(table: TomlTable) -> LoadOptions:
    if table["up"] is not None:
        check_choice("up", table["up"], get_args(UpAxis))
    clip = table["clip"]
    if type(clip) not in (str, int):
        raise SettingsError(f'clip must be a name, an index or "none", not {clip!r}')
    return LoadOptions(
        table["up"],
        _number(table, "crease_angle", 0, 180),
        None if clip == "none" else clip,
        _boolean(table, "allow_outside"),
    )


def _settings(table: TomlTable, folder: Path) -> TomlTable:
    if isinstance(table, dict):
        _check_keys(table, _SETTINGS)
    preset = Preset(settings=settings_from(table))
    settings = with_paths(preset, lambda path: absolute_path(path, folder)).settings
    return {key: getattr(settings, key) for key in table}


def _still(given: TomlTable, size: Size) -> BatchView:
    table = _view_table(given, _OMITTED_IN_VIEW, STILL_FORMATS)
    viewpoint, time = _viewpoint(table), _number(table, "time")
    parts = [f"{key}{table[key]:g}" for key in ("yaw", "pitch", "zoom", "time") if key in given]
    name = _file_name(given.get("name", "_".join(parts) or "front"))
    return BatchView(name, viewpoint, _size(given.get("size", size)), table["format"], time)


def _turntable(given: TomlTable, size: Size) -> BatchView:
    table = _view_table(given, _OMITTED_IN_TURNTABLE, TURN_FORMATS)
    return BatchView(
        _file_name(given.get("name", "turntable")),
        _viewpoint(table),
        _size(given.get("size", size)),
        table["format"],
        frames=int(_number(table, "frames", 1, MAX_FRAMES, whole=True)),
        fps=_number(table, "fps", *FPS_RANGE),
    )


def _view_table(given: TomlTable, omitted: TomlTable, formats: tuple[str, ...]) -> TomlTable:
    _check_keys(given, ("name", "size", *omitted))
    table = omitted | given
    table["format"] = _text("format", table["format"]).lower().removeprefix(".")
    check_choice("format", table["format"], formats)
    return table


def _viewpoint(table: TomlTable) -> Viewpoint:
    angles = _number(table, "yaw"), _number(table, "pitch")
    return Viewpoint(*angles, _number(table, "zoom", *ZOOM_RANGE), _boolean(table, "orthographic"))


def _check_keys(table: TomlTable, known: tuple[str, ...]) -> None:
    for key in table:
        if key not in known and key in _SETTINGS:
            raise SettingsError(f"{key} belongs under [settings]")
        if key not in known and key in ("output", *_OMITTED_IN_GROUP):
            raise SettingsError(f"{key} belongs at the top of the file, above any [heading]")
        if key in ("preset", "circle", "template", "segments", "segment_styles"):
            raise SettingsError(f'{key} needs a preset, listed as in styles = ["look.toml"]')
        check_key(key, known)


def _number(table: TomlTable, key: str, *limits: float, whole: bool = False) -> float:
    if isinstance(table[key], bool):
        raise SettingsError(f"{key} cannot be true or false")
    check_number(key, table[key], *limits, whole=whole)
    return float(table[key])


def _boolean(table: TomlTable, key: str) -> bool:
    if not isinstance(table[key], bool):
        raise SettingsError(f"{key} must be true or false, not {table[key]!r}")
    return bool(table[key])


def _size(value: object) -> Size:
    if isinstance(value, str):
        value = size_from_text(value) or value
    if not isinstance(value, list | tuple) or list(map(type, value)) != [int, int]:
        raise SettingsError(f'size must be "WIDTHxHEIGHT", such as "1920x1080", not {value!r}')
    return checked_size((value[0], value[1]))


def _text(key: str, value: object) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise SettingsError(f"{key} must be text in quotes, not {value!r}")
    return value


def _texts(key: str, value: object) -> list[str]:
    items = value if isinstance(value, list) else [value]
    return [_text(f"each of {key}", item) for item in items]


def _file_name(value: object) -> str:
    if not _PORTABLE_NAME.fullmatch(name := _text("name", value)):
        raise SettingsError(f"name must suit a file on any system, which {name!r} does not")
    return name


def _tables(key: str, value: object) -> list[TomlTable]:
    tables: list[Any] = value if isinstance(value, list) else [value]
    if not all(isinstance(table, dict) for table in tables):
        raise SettingsError(f"{key} must be tables, each headed [[{key}]], not {value!r}")
    return tables


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except SettingsError as error:
        raise SettingsError(f"{place}: {error}") from error
