"""A look, stored as a small TOML file."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, get_args, get_type_hints

import numpy as np
import tomlkit

from realtime_style.core.checks import check_number, check_type, shown
from realtime_style.core.errors import InputError, OutputError, SettingsError
from realtime_style.core.paths import as_text, expanded
from realtime_style.core.resources import DEFAULT_STYLE, builtin_names
from realtime_style.files.images.background import parse_colour
from realtime_style.files.outputs import replacing
from realtime_style.files.text.toml import (
    absolute_path,
    check_key,
    check_version,
    folder_of,
    read_toml,
)
from realtime_style.files.tracking import tracking
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.segments import SEGMENT_KINDS
from realtime_style.styles.loading import OWN_TEXTURES, UNWRAP, load_style
from realtime_style.styles.spheres.mix import mix_styles
from realtime_style.styles.style import Style

Source = str | os.PathLike[str]

_VERSION = 4
_KEYS = ("version", "style", "circle", "template", "segments", "segment_styles", "settings")
_A_STYLE = "a built-in name or an image's path"

# What a file means by leaving something out. These never follow a change of the defaults, and a
# new setting enters with the value that leaves older files looking as they did.
_OMITTED_STYLE = "oil"
_OMITTED_SEGMENTS = "object"
_OMITTED_SETTINGS: dict[str, Any] = {
    "threshold": 24,
    "levels": 7,
    "blend_radius": 1,
    "exemplar_size": None,
    "exemplar_rotation": 0,
    "detail_sigma": 0,
    "spread": 0,
    "align": 0,
    "appearance": 1,
    "tint": 0,
    "outline": 0,
    "antialias": True,
    "seed": 0,
    "motion": "stable",
    "boil_rate": 8,
    "method": "blit",
    "refine": 4,
    "pixel_art": None,
    "pixel_scale": None,
    "background": None,
    "grain": None,
    "grain_alpha": 0.04,
    "grain_scale": 1,
    "grain_moves": None,
}


@dataclass(frozen=True, kw_only=True)
class Preset:
    """A look: styles by built-in name or path, and the settings.

    `circle` and `template` are `load_style`'s, for `style`. `segments` is `load_scene`'s, and
    `segment_styles` has a sphere for any of the segments, keyed as for `mix_styles`.
    """

    style: Source = DEFAULT_STYLE
    circle: tuple[float, float, float] | None = None
    template: Source | None = None
    segments: Source = "object"
    segment_styles: Mapping[str, Source] = field(default_factory=dict, hash=False)
    settings: BlitSettings = field(default_factory=BlitSettings)

    def __post_init__(self) -> None:
        _check_source("style", self.style, _A_STYLE)
        if self.circle is not None:
            object.__setattr__(self, "circle", _checked_circle(self.circle))
        if self.template is not None:
            _check_source("template", self.template, f"{UNWRAP} or a template's path")
        _check_source("segments", self.segments, f"{', '.join(SEGMENT_KINDS)} or an image's path")
        object.__setattr__(self, "segment_styles", _checked_styles(self.segment_styles))
        check_type("settings", self.settings, BlitSettings, "BlitSettings()")

    def load_style(self) -> Style:
        """Read the styles, to pass with `settings` to a renderer or a job."""
        style = load_style(self.style, circle=self.circle, template=self.template)
        if not self.segment_styles:
            return style
        loaded = {it: load_style(it) for it in set(self.segment_styles.values()) - {self.style}}
        chosen = {name: loaded.get(it, style) for name, it in self.segment_styles.items()}
        return mix_styles(style, chosen)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TOML file, with images named relative to it. It appears whole or not at all."""
        folder = folder_of(path)
        stored = with_paths(self, lambda it: _relative(it, folder))
        document = {key: getattr(stored, key) for key in _KEYS[1:]}
        document["segment_styles"] = stored.segment_styles or None
        document["settings"] = _present(asdict(stored.settings))
        text = as_text(tomlkit.dumps(_present({"version": _VERSION, **document})))
        if any("\ud800" <= it <= "\udfff" for it in text):  # how Python holds such bytes
            raise OutputError(f"{path}: TOML cannot name an image whose path is not UTF-8")
        with tracking(self), replacing(path) as scratch:
            scratch.write_text(f"# A look for realtime-style.\n{text}", encoding="utf-8")


def with_paths(preset: Preset, convert: Callable[[str], str]) -> Preset:
    """`preset` with each file's path converted. Built-in names and colours stay."""

    def moved(source: Source, words: Collection[str]) -> str:
        return str(source) if source in words else convert(os.fspath(source))

    styles, settings = [*builtin_names("styles"), OWN_TEXTURES], preset.settings
    if settings.background is not None and parse_colour(settings.background) is None:
        settings = replace(settings, background=convert(settings.background))
    if settings.grain is not None:
        settings = replace(settings, grain=moved(settings.grain, builtin_names("grains")))
    return replace(
        preset,
        style=moved(preset.style, styles),
        template=preset.template and moved(preset.template, [UNWRAP]),
        segments=moved(preset.segments, SEGMENT_KINDS),
        segment_styles={name: moved(it, styles) for name, it in preset.segment_styles.items()},
        settings=settings,
    )


def load_preset(path: str | os.PathLike[str]) -> Preset:
    """Read a preset. The paths in it come back absolute; the images are not read yet."""
    document = read_toml(path, "preset")
    try:
        return _from_document(document, folder_of(path))
    except (SettingsError, OverflowError) as error:
        raise InputError(f"{path}: {error}") from error


def _from_document(document: dict[str, Any], folder: Path) -> Preset:
    check_version(document, "preset", _VERSION)
    for key in document:
        if key in _OMITTED_SETTINGS:
            raise SettingsError(f"{key} belongs under [settings]")
        check_key(key, _KEYS)

    style = document.get("style", _OMITTED_STYLE)
    if document["version"] == 1 and style == OWN_TEXTURES and (folder / style).is_file():
        style = f"./{style}"  # the word had no other meaning then
    preset = Preset(
        style=style,
        circle=document.get("circle"),
        template=document.get("template"),
        segments=document.get("segments", _OMITTED_SEGMENTS),
        segment_styles=document.get("segment_styles", {}),
        settings=settings_from(document.get("settings", {})),
    )
    return with_paths(preset, lambda it: absolute_path(it, folder))


def settings_from(table: object) -> BlitSettings:
    """The [settings] of a preset or a job file."""
    if not isinstance(table, dict):
        raise SettingsError(f"settings must be a table, headed [settings], not {table!r}")
    types = get_type_hints(BlitSettings)
    for key, value in table.items():
        if key in _KEYS:
            raise SettingsError(f"{key} belongs above [settings]")
        check_key(key, tuple(_OMITTED_SETTINGS))
        # Python takes true for 1, and 1 for true.
        switch = bool in (types[key], *get_args(types[key]))
        if switch and not isinstance(value, bool):
            raise SettingsError(f"{key} must be true or false, not {value!r}")
        if isinstance(value, bool) and not switch:
            raise SettingsError(f"{key} cannot be true or false")
    return BlitSettings(**{**_OMITTED_SETTINGS, **table})


def _check_source(name: str, source: object, wanted: str) -> None:
    if not isinstance(source, str | os.PathLike) or not source or "\0" in str(source):
        raise SettingsError(f"{name} must be {wanted}, not {shown(source)}")


def _checked_styles(styles: object) -> dict[str, Source]:
    if not isinstance(styles, Mapping):
        raise SettingsError(
            f"segment_styles must be a table of segments' names, not {shown(styles)}"
        )
    for name, style in styles.items():
        if isinstance(style, dict) and style:  # what TOML makes of a bare key with a dot
            raise SettingsError(f'a name with a dot needs quotes: "{name}.{next(iter(style))}"')
        _check_source(f"the style of segment {name!r}", style, _A_STYLE)
    return {str(name): style for name, style in styles.items()}


def _checked_circle(circle: Any) -> tuple[float, ...]:
    circle = circle.tolist() if isinstance(circle, np.ndarray) else circle
    if not isinstance(circle, list | tuple) or len(circle) != 3:
        raise SettingsError(f"circle must be x, y and radius, not {shown(circle)}")
    for name, value in zip(("x", "y", "radius"), circle, strict=True):
        check_number(f"the circle's {name}", value, 0)
    return tuple(map(float, circle))


def _present(values: dict[str, Any]) -> dict[str, Any]:
    """TOML has no None."""
    return {key: value for key, value in values.items() if value is not None}


def _relative(image: str | os.PathLike[str], folder: Path) -> str:
    path = _real_parent(expanded(image))
    try:
        path = Path(os.path.relpath(path, folder))
    except ValueError:  # on another Windows drive
        return path.as_posix()
    # A bare word would be read back as a built-in name or a colour.
    return path.as_posix() if path.suffix else f"./{path.as_posix()}"


def _real_parent(path: Path) -> Path:
    """Links among the folders are followed, as they are for the preset's own folder."""
    return path.parent.resolve() / path.name
