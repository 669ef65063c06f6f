"""3MF, with the production extension's parts and without the helpers that slicers add."""

import io
import zipfile
import zlib
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import IO, NamedTuple
from urllib.parse import unquote

import numpy as np

from realtime_style.core.arrays import Floats, Ints
from realtime_style.files.meshes import safe_xml, words
from realtime_style.files.meshes.assembly import Indexed, Namer, assemble
from realtime_style.files.meshes.authored import AuthoredModel
from realtime_style.files.meshes.limits import (
    MAX_MESHES,
    MAX_OBJECTS,
    MAX_UNPACKED_BYTES,
    check_limit,
    check_objects,
)
from realtime_style.files.meshes.node_graph import Counts, check_graph, flatten
from realtime_style.files.meshes.polygons import check_indices
from realtime_style.files.meshes.references import References
from realtime_style.files.meshes.safe_xml import Attributes, local_name

_ROOT = "3d/3dmodel.model"
_HARMLESS = ("/production/", "/material/", "/slice/", "/trianglesets/")  # in extensions' names
_BAMBU_SETTINGS, _PRUSA_SETTINGS = (
    "metadata/model_settings.config",
    "metadata/slic3r_pe_model.config",
)
_BAMBU_HELPERS = ("modifier_part", "negative_part", "support_blocker", "support_enforcer")
_PRUSA_HELPERS = ("ParameterModifier", "NegativeVolume", "SupportBlocker", "SupportEnforcer")


class _Use(NamedTuple):
    """An object, by its part and its id there, and what a build item calls it."""

    part: str
    id: str
    label: str | None = None


@dataclass
class _Object:
    name: str
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[tuple[_Use, Floats]] = field(default_factory=list)

    @property
    def faces(self) -> Ints:
        return np.frombuffer(self.corners, np.int64).reshape(-1, 3)


def read_3mf(content: bytes, _: References) -> AuthoredModel:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            package = _Package(archive)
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
            check_indices(found.faces, len(positions))
            names, worlds = zip(*placed[key], strict=True)
            mesh = assemble(found.name, Indexed(positions, found.faces))
            meshes.append(replace(mesh, names=list(names), transforms=np.array(worlds)))
    if not meshes and package.sliced:
        raise ValueError("it holds a printer's moves only; save the project itself in the slicer")
    return AuthoredModel(meshes, notes=list(package.notes))


def _ordered(uses: list[tuple[_Use, Floats]]) -> list[tuple[_Use, Floats]]:
    """In the order that numbers segments: by object, the first, and then from the last back."""
    firsts: dict[tuple[str, str], int] = {}
    grouped = sorted(uses, key=lambda it: firsts.setdefault(it[0][:2], len(firsts)))
    return grouped[:1] + grouped[:0:-1]


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.objects: dict[_Use, _Object] = {}
        self.build: list[tuple[_Use, Floats]] = []
        self.notes: dict[str, None] = {}
        self._archive, self._unpacked, self._uses = archive, 0, 0
        self._members = {_part_name(it.filename): it for it in archive.infolist()}
        self.sliced = any(it.endswith(".gcode") for it in self._members)
        self._name = Namer(counting=True)
        self._hints: dict[_Use, str] = {}  # a nameless object takes the name of what holds it
        self._encrypted = False
        self._root = self._root_part()
        self._parts = [self._root]
        self._unlisted = self._members.keys() - self._parts
        for part in self._parts:  # which grows
            self._read_part(part)
        self._drop_bambu_helpers()
        self._drop_prusa_helpers()

    def object(self, use: _Use) -> _Object:
        if (found := self.objects.get(_Use(use.part, use.id))) is None:
            self.notes[f"object {use.id} is not in the file, and is left out"] = None
        return found or _Object("")

    def _scan(self, part: str, on_start: Callable[[str, Attributes], None]) -> None:
        with self._archive.open(self._admitted(part)) as stream:
            safe_xml.scan(stream, on_start)

    def _admitted(self, part: str) -> zipfile.ZipInfo:
        if (member := self._members.get(part)) is None:
            raise ValueError(f"its part {part} is missing")
        self._unpacked += member.file_size  # zipfile reads no more than this
        check_limit(self._unpacked, MAX_UNPACKED_BYTES, "bytes when unpacked")
        # zipfile unpacks the other methods without a bound.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed by a method that 3MF does not allow")
        if member.flag_bits & 1:
            raise ValueError("it needs a password")
        return member

    def _count_ahead(self, part: str, stream: IO[bytes]) -> None:
        """A part that could hold too many objects has them counted before any is kept."""
        # Each object and each use of one has this word, and the end of a block may split one more.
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

        def on_start(_: str, attributes: Attributes) -> None:
            if attributes.get("Type", "").endswith("/3dmodel"):
                targets.append(_part_name(attributes["Target"]))

        if "_rels/.rels" in self._members:
            self._scan("_rels/.rels", on_start)
        return targets[0] if targets else _ROOT

    def _read_part(self, part: str) -> None:
        current, given_name = _Object(""), None

        def on_start(tag: str, it: Attributes) -> None:
            nonlocal current, given_name
            if tag == "triangle":
                current.corners.extend((int(it["v1"]), int(it["v2"]), int(it["v3"])))
            elif tag == "vertex":
                if "z" in it or current.name:  # a slice's has none
                    current.coordinates.extend((float(it["x"]), float(it["y"]), float(it["z"])))
            elif tag == "object":
                key, given_name = _Use(part, it["id"]), it.get("name")
                name = self._name(it.get("name", self._hints.get(key, key.id)))
                current = self.objects[key] = _Object(name)
                check_objects(len(self.objects))
            elif tag == "slicestack":
                current = _Object("")
            elif tag == "component":
                use, matrix = self._use(part, it)
                self._hints.setdefault(use, given_name or use.id)
                current.components.append((use, matrix))
            elif tag == "item" and part == self._root:
                use, matrix = self._use(part, it)
                self.build.append((use._replace(label=it.get("partnumber")), matrix))
            elif tag == "model":
                for prefix in it.get("requiredextensions", "").split():
                    extension = it.get(f"xmlns:{prefix}", prefix)
                    self._encrypted |= "/securecontent/" in extension
                    if not any(known in extension for known in _HARMLESS):
                        self.notes[f"what its extension {extension} adds is left out"] = None

        try:
            with self._archive.open(self._admitted(part)) as stream:
                self._count_ahead(part, stream)
                safe_xml.scan(stream, on_start)
        except ValueError:
            if self._encrypted and part != self._root:
                raise ValueError(f"its part {part} is encrypted; ask for a plain copy") from None
            raise

    def _use(self, part: str, attributes: Attributes) -> tuple[_Use, Floats]:
        self._uses += 1
        check_objects(self._uses)
        paths = [value for name, value in attributes.items() if local_name(name) == "path"]
        if paths and (part := _part_name(paths[0])) not in self._members:
            raise ValueError(f"its part {part} is missing")
        if part in self._unlisted:
            self._unlisted.remove(part)
            self._parts.append(part)
        matrix = np.eye(4)
        if len(values := words.numbers(attributes.get("transform", "").encode())):
            if len(values) != 12:
                raise ValueError(f"a transform has {len(values)} numbers, not 12")
            matrix[:3] = values.reshape(4, 3).T
        return _Use(part, attributes["objectid"]), matrix

    def _settings(self, part: str, on_start: Callable[[_Object, str, Attributes], None]) -> None:
        """Hands over each tag of a slicer's settings with the object that it is about."""
        current = None

        def track(tag: str, attributes: Attributes) -> None:
            nonlocal current
            if tag == "object":
                current = self.objects.get(_Use(self._root, attributes.get("id", "")))
            elif current is not None:
                on_start(current, tag, attributes)

        if part in self._members:
            try:
                self._scan(part, track)
            except (ValueError, KeyError):
                self.notes["its slicer settings cannot be read, so modifiers may show"] = None

    def _drop_bambu_helpers(self) -> None:
        def on_start(owner: _Object, tag: str, it: Attributes) -> None:
            if tag == "part" and it.get("subtype") in _BAMBU_HELPERS:
                owner.components = [use for use in owner.components if use[0].id != it["id"]]
                self._note_helper(it["subtype"])

        self._settings(_BAMBU_SETTINGS, on_start)

    def _drop_prusa_helpers(self) -> None:
        """A helper is a range of its object's triangles."""
        span, helpers = slice(0, 0), []

        def on_start(owner: _Object, tag: str, it: Attributes) -> None:
            nonlocal span
            if tag == "volume":
                span = slice(int(it["firstid"]), int(it["lastid"]) + 1)
            elif it.get("key") == "volume_type" and it.get("value") in _PRUSA_HELPERS:
                helpers.append((owner, span))
                self._note_helper(it["value"])

        self._settings(_PRUSA_SETTINGS, on_start)
        for owner, span in sorted(helpers, key=lambda it: -it[1].start):
            del owner.corners[3 * span.start : 3 * span.stop]

    def _note_helper(self, kind: str) -> None:
        if kind.lower().startswith("negative"):
            note = "its negative volumes are not cut out of it; export an STL from the slicer"
            self.notes[note] = None


def _part_name(path: str) -> str:
    return unquote(path).replace("\\", "/").strip("/").lower()
