"""Finding the files that a model refers to: never on a network, nor outside its folder unasked."""

import os
import re
from functools import cache
from pathlib import Path

from realtime_style.core.paths import as_file_name, folded
from realtime_style.files.tracking import record_inputs

MISSING = "is missing or cannot be read"
OUTSIDE = "lies outside the model's folder (--allow-outside reads it)"
REMOTE = "is on a network, which is never used (copy it beside the model)"

_LONGEST = 4096  # characters of a path
_LOCAL_URL = re.compile(r"(?i)file:(?://(?:localhost)?(?=/|[a-z]:|\.))?")
_REMOTE = re.compile(r"(?i)[a-z][a-z0-9+.-]+://|//|/\?\?/")  # URLs, and Windows's UNC and NT paths
_DRIVE = re.compile(r"/?([A-Za-z]:)")


class FileReferences:
    """Finds the buffers, material libraries and textures of one model.

    `files` gathers the model, the files found, and the paths where missing ones were expected. A
    path that may not be read is not even looked at, since that alone can mount a network share.
    """

    def __init__(self, model: Path, allow_outside: bool) -> None:
        self.model = model
        self.folder = Path(os.path.realpath(model.parent))
        self.files = {model.absolute(): None}
        self._allow_outside = allow_outside
        self._listing = cache(_listing)

    def find(self, *spellings: str, base: Path | None = None, moved: bool = True) -> Path | str:
        """Find a file. Return its path, or the reason for failure: MISSING, OUTSIDE or REMOTE.

        `spellings` are ways to read one reference, relative to `base` or to the model. If the file
        may have `moved` here from another folder or system, its path is also tried beside the
        model, with more and more of the leading folders dropped.
        """
        reason, expected = MISSING, None
        for spelling in dict.fromkeys([*map(str.strip, spellings), *spellings]):
            if len(spelling) > _LONGEST or "\0" in spelling:
                continue
            reference = as_file_name(_clean_path(spelling))
            remote, places = bool(_REMOTE.match(_clean_path(spelling.strip()))), []
            if remote:
                reason = REMOTE
            elif os.name == "nt" or not _DRIVE.match(reference):
                places.append((base or self.folder) / reference)
            if moved:
                parts = [part for part in reference.split("/") if part]
                ends = [parts[first:] for first in range(len(parts))]
                places += [self.folder.joinpath(*end) for end in ends if ":" not in "".join(end)]
            for place in dict.fromkeys(Path(os.path.normpath(path)) for path in places):
                found = self._find_file(place)
                if found == OUTSIDE:
                    reason = reason if remote else OUTSIDE
                    continue
                expected = expected or place
                if isinstance(found, Path):
                    # A file that appeared at `expected` later would be read instead.
                    self.files |= dict.fromkeys([expected, found])
                    return found
        if expected:
            self.files[expected] = None
        return reason

    def protect(self, spelling: str, base: Path | None = None) -> None:
        """Keep outputs from replacing a file that the model names, even if it is not drawn."""
        used, self.files = self.files, {}
        record_inputs(self.find(spelling, base=base))
        self.files = used

    def _find_file(self, place: Path) -> Path | str:
        """Find `place` one name at a time, ignoring letter case and Unicode form."""
        inside = place.is_relative_to(self.folder)
        if not inside and not self._allow_outside:
            return OUTSIDE
        path = self.folder if inside else Path(place.anchor)
        try:
            for name in place.relative_to(path).parts:
                path /= name if os.path.lexists(path / name) else self._listing(path)[folded(name)]
                if not (self._allow_outside or path.resolve().is_relative_to(self.folder)):
                    return OUTSIDE
            return path if path.is_file() else MISSING
        except (OSError, ValueError, KeyError, RuntimeError):  # the last is a loop of links
            return MISSING


def _listing(folder: Path) -> dict[str, str]:
    """The names in `folder`, by their `folded` forms."""
    return {folded(entry.name): entry.name for entry in sorted(folder.iterdir())}


def _clean_path(reference: str) -> str:
    """`reference` with forward slashes, and without quotes or file://."""
    reference = reference.strip('"').replace("\\", "/")
    if url := _LOCAL_URL.match(reference):
        reference = reference[url.end() :]
    drive = _DRIVE.match(reference)
    return reference[drive.start(1) :] if drive else reference
