"""The small TOML file beside a template, which says what the picture shows."""

import glob
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from realtime_style.core.arrays import Floats, Size
from realtime_style.core.checks import check_choice, checked_array, checked_size
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.core.paths import expanded
from realtime_style.files.images.stills import STILL_SUFFIXES
from realtime_style.files.text.toml import check_version, read_toml
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene, contents_of

_VERSION = 1
SUFFIX = ".template.toml"


@dataclass(frozen=True, eq=False)
class TemplateView:
    """The camera of a template, and the box round the model that it saw in its rest pose."""

    size: Size
    view: Floats
    projection: Floats
    bounds: Floats  # the lowest corner and the highest
    model: str

    def camera(self) -> Camera:
        return Camera.from_matrices(self.view, self.projection)


def rest_bounds(scene: Scene) -> Floats:
    """The lowest and the highest corner of the box round the model in its rest pose."""
    corners = contents_of(scene.with_clip(None)).bounds.corners[:, :3]
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def template_beside(picture: str | os.PathLike[str]) -> Path:
    path = expanded(picture)
    return path.with_name(path.stem + SUFFIX)


def pictures_of(template: Path) -> list[Path]:
    """The pictures that lie beside `template` under its name, and so are loaded with it."""
    named = template.parent.glob(glob.escape(template.name.removesuffix(SUFFIX)) + ".*")
    pictures = (path for path in named if path.suffix.lower() in STILL_SUFFIXES)
    return sorted(path for path in pictures if template_beside(path) == template)


def likely_template(picture: Path) -> Path | None:
    """A template in the folder of `picture` that may have been its own before it was renamed."""
    for template in sorted(picture.parent.glob(f"*{SUFFIX}"), reverse=True):
        if picture.stem.startswith(template.name.removesuffix(SUFFIX)) or not pictures_of(template):
            return template
    return None


def template_text(view: TemplateView | None) -> str:
    """The file's text. A `view` of None stands for the unwrap."""
    document: dict[str, Any] = {"version": _VERSION, "kind": "unwrap" if view is None else "view"}
    if view is not None:
        document |= {"model": view.model, "size": list(view.size)}
        for key in ("bounds", "view", "projection"):
            document[key] = tomlkit.item(getattr(view, key).tolist()).multiline(True)
    heading = "# Keep this file beside the picture of the same name, for realtime-style.\n"
    return heading + tomlkit.dumps(document)


def read_template(path: str | os.PathLike[str]) -> TemplateView | None:
    """The view that a template shows, or None if it shows the unwrap."""
    document = read_toml(path, "template")
    try:
        if "kind" not in document:
            raise SettingsError("not a template: it has no kind")
        check_version(document, "template", _VERSION)
        check_choice("kind", document["kind"], ("view", "unwrap"))
        if document["kind"] == "unwrap":
            return None
        view = TemplateView(
            checked_size(document["size"]),
            checked_array("view", document["view"], (4, 4)),
            checked_array("projection", document["projection"], (4, 4)),
            checked_array("bounds", document["bounds"], (2, 3)),
            str(document["model"]),
        )
        view.camera()
    except KeyError as error:
        raise InputError(f"{path}: the template has no {error.args[0]}") from None
    except (SettingsError, OverflowError) as error:
        raise InputError(f"{path}: {error}") from error
    return view
