"""Reading an OBJ's material libraries, the MTL files."""

import contextlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.files.meshes import words
from realtime_style.files.meshes.limits import MAX_LIBRARY_BYTES
from realtime_style.files.meshes.materials import WHITE, Absence, Material, Rgb, Texture, as_colour
from realtime_style.files.meshes.references import MISSING, FileReferences
from realtime_style.files.text.reading import respelled

_MAP_OPTION = re.compile(
    r"-(\w+)((?: +(?:[-+]?[\d.]+(?:[eE][-+]?\d+)?|on|off|[rgbmlz]|sRGB|linear)(?= ))*) +"
)
_OTHER_MAPS = ("map_", "bump", "norm", "disp", "decal", "refl")


@dataclass
class _MtlEntry:
    """What an MTL file says of one material."""

    colour: Rgb = WHITE
    picture: Texture | None = None
    scale: tuple[float, float] = (1, 1)
    offset: tuple[float, float] = (0, 0)


class MaterialLibraries:
    """The materials in the MTL files that an OBJ's `mtllib` statements name."""

    def __init__(self, statements: list[str], references: FileReferences) -> None:
        self._references = references
        self._stated: dict[str, _MtlEntry] = {}
        self._textures: dict[tuple[Path, str], Texture] = {}
        self._absent: Absence | None = None
        for statement in dict.fromkeys(filter(None, statements)):
            # A statement names either one file with spaces in its name, or several files.
            found = {statement: references.find(statement)}
            if not isinstance(found[statement], Path) and len(names := statement.split()) > 1:
                each = {name: references.find(name) for name in names}
                found = each if any(isinstance(path, Path) for path in each.values()) else found
            for name, path in found.items():
                if not (isinstance(path, Path) and self._read(path)):
                    reason = MISSING if isinstance(path, Path) else path
                    self._absent = Absence("material library", name, reason)

    def material(self, name: str, uvs: Floats | None) -> Material:
        """The material `name`, with the mesh's `uvs` scaled and offset as its texture says."""
        stated = self._stated.get(respelled(" ".join(name.split()), self._stated))
        if stated is None:
            return Material(name or "default", lacking=self._absent)
        if stated.picture is None:
            return Material(name, stated.colour)
        # Kd is ignored beside a texture, where exporters write anything: grey, or in Maya black.
        colour = WHITE if stated.picture.found or not any(stated.colour) else stated.colour
        moved = None if uvs is None else uvs * stated.scale + stated.offset
        return Material(name, colour, stated.picture, moved)

    def _read(self, path: Path) -> bool:
        try:
            if path.stat().st_size > MAX_LIBRARY_BYTES:
                return False
            text = words.plain_text(path.read_bytes(), path.parent).decode()
        except OSError:
            return False
        stated = _MtlEntry()
        # A backslash with no space before it ends a Windows folder, and is no line continuation.
        for line in re.sub(r"(?m)^ *#.*| \\ *\n", " ", text).split("\n"):
            keyword, _, rest = line.strip().partition(" ")
            match keyword.lower():
                case "newmtl" if rest:
                    stated = self._stated[" ".join(rest.split())] = _MtlEntry()
                case "kd" if len(values := _numbers(rest)):
                    stated.colour = as_colour(np.resize(values, 3))
                case "map_kd" if rest:
                    self._read_map(stated, rest.strip(), path.parent)
                case other if rest and other.startswith(_OTHER_MAPS):
                    reference, _ = _split_options(rest.strip())
                    self._references.protect(reference, base=path.parent)
        return True

    def _read_map(self, stated: _MtlEntry, statement: str, folder: Path) -> None:
        reference, options = _split_options(statement)
        if (folder, reference) not in self._textures:
            found = self._references.find(reference, reference.partition(" #")[0], base=folder)
            self._textures[folder, reference] = Texture(reference, found)
        stated.picture = self._textures[folder, reference]
        stated.scale, stated.offset = _pair(options.get("s", ""), 1), _pair(options.get("o", ""), 0)


def _split_options(statement: str) -> tuple[str, dict[str, str]]:
    options, start = {}, 0
    while option := _MAP_OPTION.match(statement, start):
        start, options[option[1]] = option.end(), option[2]
    return statement[start:], options


def _numbers(text: str) -> Floats:
    """The numbers in `text`, or none if it has another word, as `Kd spectral` does."""
    with contextlib.suppress(ValueError):
        return words.numbers(words.without_comments(text.encode()))
    return np.zeros(0)


def _pair(text: str, default: float) -> tuple[float, float]:
    first, second, *_ = *map(float, _numbers(text)), default, default
    return first, second
