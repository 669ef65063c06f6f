"""3MF, including the production extension, and without the modifier volumes that slicers add."""

import io
import zipfile
import zlib
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import IO, NamedTuple
from urllib.parse import unquote

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.files.meshes import safe_xml, words
from realtime_style.files.meshes.authored import AuthoredModel, Indexed, Namer, assemble
from realtime_style.files.meshes.limits import (
    MAX_MESHES,
    MAX_OBJECTS,
    MAX_UNPACKED_BYTES,
    check_limit,
    check_objects,
)
from realtime_style.files.meshes.node_graph import Counts, check_graph, flatten
from realtime_style.files.meshes.polygons import check_indices
from realtime_style.files.meshes.references import FileReferences
from realtime_style.files.meshes.safe_xml import Attributes, local_name

_ROOT = "3d/3dmodel.model"
_HARMLESS = ("/production/", "/material/", "/slice/", "/trianglesets/")  # These need no warning.
_BAMBU_MODIFIERS = ("modifier_part", "negative_part", "support_blocker", "support_enforcer")
_PRUSA_MODIFIERS = ("ParameterModifier", "NegativeVolume", "SupportBlocker", "SupportEnforcer")


class _Use(NamedTuple):
    """A reference to an object: its part of the archive, its id, and a build item's label."""

    part: str
    id: str
    label: str | None = None


@dataclass
class _Object3mf:
    """A 3MF object: a mesh, or components that place other objects."""

    name: str
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[tuple[_Use, Floats]] = field(default_factory=list)


def read_3mf(content: bytes, _: FileReferences) -> AuthoredModel:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            package = _Package3mf(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise ValueError(f"it is cut short, or no ZIP archive: {error}") from None
    reached = check_graph(
        (use for use, _ in package.build),
        lambda use: (component for component, _ in package.object(use).components),
        lambda use: Counts(triangles=len(package.object(use).corners) // 3),
        lambda use: f"object {use.id}",
    )
    distinct = {(use.part, use.id) for use in reached if package.object(use).corners}
    check_limit(len(distinct), MAX_MESHES, "meshes")
    uses = flatten(_ordered(package.build), lambda use: _ordered(package.object(use).components))
    name = Namer(counting=False)
    placed: dict[_Use, list[tuple[str, Floats]]] = {}
    for use, world in uses:
        if (found := package.object(use)).corners:
            shown = placed.setdefault(_Use(use.part, use.id), [])
            shown.append((name(use.label or found.name), world))
    meshes = []
    for key, found in package.objects.items():
        if key in placed:
            positions = np.frombuffer(found.coordinates).reshape(-1, 3)
            faces = np.frombuffer(found.corners, np.int64).reshape(-1, 3)
            check_indices(faces, len(positions))
            names, worlds = zip(*placed[key], strict=True)
            mesh = assemble(found.name, Indexed(positions, faces))
            meshes.append(replace(mesh, names=list(names), transforms=np.array(worlds)))
    if not meshes and package.sliced:
        raise ValueError("it holds a printer's moves only; save the project itself in the slicer")
    return AuthoredModel(meshes, notes=list(package.notes))


def _ordered(uses: list[tuple[_Use, Floats]]) -> list[tuple[_Use, Floats]]:
    """Sort `uses` into segment order: grouped by object, and then reversed after the first."""
    firsts: dict[tuple[str, str], int] = {}
    grouped = sorted(uses, key=lambda link: firsts.setdefault(link[0][:2], len(firsts)))
    return grouped[:1] + grouped[:0:-1]


class _Package3mf:
    """The objects and build items of a 3MF archive."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.objects: dict[_Use, _Object3mf] = {}
        self.build: list[tuple[_Use, Floats]] = []
        self.notes: dict[str, None] = {}
        self._archive, self._unpacked, self._uses = archive, 0, 0
        self._members = {_part_name(member.filename): member for member in archive.infolist()}
        self.sliced = any(name.endswith(".gcode") for name in self._members)
        self._name = Namer(counting=True)
        self._hints: dict[_Use, str] = {}  # a nameless object takes the name of what holds it
        self._encrypted = False
        self._root = self._root_part()
        self._parts = [self._root]
        self._unlisted = self._members.keys() - self._parts
        for part in self._parts:  # Reading one may list more.
            self._read_part(part)
        self._drop_bambu_modifiers()
        self._drop_prusa_modifiers()

    def object(self, use: _Use) -> _Object3mf:
        if (found := self.objects.get(_Use(use.part, use.id))) is None:
            self.notes[f"object {use.id} is not in the file, and is left out"] = None
        return found or _Object3mf("")

    def _open(self, part: str) -> IO[bytes]:
        if (member := self._members.get(part)) is None:
            raise ValueError(f"its part {part} is missing")
        self._unpacked += member.file_size  # zipfile reads no more than this
        check_limit(self._unpacked, MAX_UNPACKED_BYTES, "bytes when unpacked")
        # zipfile unpacks the other methods without a bound.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed by a method that 3MF does not allow")
        if member.flag_bits & 1:
            raise ValueError("it needs a password")
        return self._archive.open(member)

    def _count_ahead(self, part: str, stream: IO[bytes]) -> None:
        """Check the limit on objects before reading a part, if the part might exceed it."""
        # The word "object" is in the tag of each object and use. A block's end may hide one.
        blocks = iter(lambda: stream.read(1 << 20), b"")
        mentions = sum(block.count(b"object") + 1 for block in blocks)
        stream.seek(0)
        if max(len(self.objects), self._uses) + mentions > MAX_OBJECTS:
            counts = safe_xml.count_tags(stream, ("object", "component", "item"))
            stream.seek(0)
            items = counts["item"] if part == self._root else 0
            check_objects(len(self.objects) + counts["object"])
            check_objects(self._uses + counts["component"] + items)

    def _root_part(self) -> str:
        targets = []

        def on_start(_: str, attrs: Attributes) -> None:
            if attrs.get("Type", "").endswith("/3dmodel"):
                targets.append(_part_name(attrs["Target"]))

        if "_rels/.rels" in self._members:
            with self._open("_rels/.rels") as stream:
                safe_xml.scan(stream, on_start)
        return targets[0] if targets else _ROOT

    def _read_part(self, part: str) -> None:
        current, given_name = _Object3mf(""), None

        def on_start(tag: str, attrs: Attributes) -> None:
            nonlocal current, given_name
            if tag == "triangle":
                current.corners.extend((int(attrs["v1"]), int(attrs["v2"]), int(attrs["v3"])))
            elif tag == "vertex":
                if "z" in attrs or current.name:  # A slice's vertices have no z.
                    point = float(attrs["x"]), float(attrs["y"]), float(attrs["z"])
                    current.coordinates.extend(point)
            elif tag == "object":
                key, given_name = _Use(part, attrs["id"]), attrs.get("name")
                name = self._name(attrs.get("name", self._hints.get(key, key.id)))
                current = self.objects[key] = _Object3mf(name)
                check_objects(len(self.objects))
            elif tag == "slicestack":
                current = _Object3mf("")
            elif tag == "component":
                use, matrix = self._use(part, attrs)
                self._hints.setdefault(use, given_name or use.id)
                current.components.append((use, matrix))
            elif tag == "item" and part == self._root:
                use, matrix = self._use(part, attrs)
                self.build.append((use._replace(label=attrs.get("partnumber")), matrix))
            elif tag == "model":
                for prefix in attrs.get("requiredextensions", "").split():
                    extension = attrs.get(f"xmlns:{prefix}", prefix)
                    self._encrypted |= "/securecontent/" in extension
                    if not any(known in extension for known in _HARMLESS):
                        self.notes[f"what its extension {extension} adds is left out"] = None

        try:
            with self._open(part) as stream:
                self._count_ahead(part, stream)
                safe_xml.scan(stream, on_start)
        except ValueError:
            if self._encrypted and part != self._root:
                raise ValueError(f"its part {part} is encrypted; ask for a plain copy") from None
            raise

    def _use(self, part: str, attrs: Attributes) -> tuple[_Use, Floats]:
        self._uses += 1
        check_objects(self._uses)
        paths = [value for name, value in attrs.items() if local_name(name) == "path"]
        if paths and (part := _part_name(paths[0])) not in self._members:
            raise ValueError(f"its part {part} is missing")
        if part in self._unlisted:
            self._unlisted.remove(part)
            self._parts.append(part)
        matrix = np.eye(4)
        if len(values := words.numbers(attrs.get("transform", "").encode())):
            if len(values) != 12:
                raise ValueError(f"a transform has {len(values)} numbers, not 12")
            matrix[:3] = values.reshape(4, 3).T
        return _Use(part, attrs["objectid"]), matrix

    def _settings(self, part: str, on_start: Callable[[_Object3mf, str, Attributes], None]) -> None:
        """Call `on_start` for each tag of a slicer's settings, with the object that it is about."""
        current = None

        def track(tag: str, attrs: Attributes) -> None:
            nonlocal current
            if tag == "object":
                current = self.objects.get(_Use(self._root, attrs.get("id", "")))
            elif current is not None:
                on_start(current, tag, attrs)

        if part in self._members:
            try:
                with self._open(part) as stream:
                    safe_xml.scan(stream, track)
            except (ValueError, KeyError):
                self.notes["its slicer settings cannot be read, so modifiers may show"] = None

    def _drop_bambu_modifiers(self) -> None:
        def on_start(owner: _Object3mf, tag: str, attrs: Attributes) -> None:
            if tag == "part" and attrs.get("subtype") in _BAMBU_MODIFIERS:
                owner.components = [use for use in owner.components if use[0].id != attrs["id"]]
                self._note_modifier(attrs["subtype"])

        self._settings("metadata/model_settings.config", on_start)

    def _drop_prusa_modifiers(self) -> None:
        """PrusaSlicer stores a modifier as a range of its object's triangles."""
        span, modifiers = slice(0, 0), []

        def on_start(owner: _Object3mf, tag: str, attrs: Attributes) -> None:
            nonlocal span
            if tag == "volume":
                span = slice(int(attrs["firstid"]), int(attrs["lastid"]) + 1)
            elif attrs.get("key") == "volume_type" and attrs.get("value") in _PRUSA_MODIFIERS:
                modifiers.append((owner, span))
                self._note_modifier(attrs["value"])

        self._settings("metadata/slic3r_pe_model.config", on_start)
        for owner, span in sorted(modifiers, key=lambda modifier: -modifier[1].start):
            del owner.corners[3 * span.start : 3 * span.stop]

    def _note_modifier(self, kind: str) -> None:
        if kind.lower().startswith("negative"):
            note = "its negative volumes are not cut out of it; export an STL from the slicer"
            self.notes[note] = None


def _part_name(path: str) -> str:
    return unquote(path).replace("\\", "/").strip("/").lower()
