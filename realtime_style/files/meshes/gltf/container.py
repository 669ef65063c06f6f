"""Opening a .gltf or a GLB: its header, its buffers, and whether it can be read at all."""

import base64
import json
import re
import struct
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from realtime_style.files.meshes.gltf.document import (
    DRACO,
    MESHOPT,
    GltfDocument,
    GltfObject,
    entry,
)
from realtime_style.files.meshes.limits import MAX_FILE_BYTES, MAX_OBJECTS, check_limit
from realtime_style.files.meshes.references import MISSING, FileReferences
from realtime_style.files.meshes.unsupported import advice_for_content
from realtime_style.files.text.reading import decode_text

INSTANCING = "EXT_mesh_gpu_instancing"
QUANTIZATION = "KHR_mesh_quantization"
VISIBILITY = "KHR_node_visibility"

_SUPPORTED = (DRACO, INSTANCING, QUANTIZATION, VISIBILITY, *MESHOPT)
_HARMLESS = re.compile(  # extensions that change no geometry
    r"(?i)_(materials?|textures?|lights?|techniques?|animation|audio|xmp|physics|collision"
    r"|implicit|interactivity|selectability|hoverability|metadata|features|rtc|lod|outline)(_|$)"
    r"|^VRM"
)
_GEOMETRY_KEYS = ("buffers", "bufferViews", "accessors", "meshes")
_PLACEMENT_KEYS = ("nodes", "scenes", "skins")
_APPEARANCE_KEYS = ("materials", "textures", "images", "samplers", "cameras")
_ABSENT = {"extensions": [], "scene": -1, "skin": -1}
_FILE_HEAD, _CHUNK_HEAD = struct.Struct("<4sII"), struct.Struct("<I4s")
_VERSION_1 = "it is glTF 1.0; convert it to 2.0: npx gltf-pipeline -i old.gltf -o new.glb"


def open_gltf(content: bytes, references: FileReferences) -> tuple[GltfDocument, list[str]]:
    """The document, and warnings about its extensions."""
    text, embedded = _chunks(content) if content.startswith(b"glTF") else (content, None)
    try:
        header = _parse_json(decode_text(text, references.folder).rstrip("\0"))
    except json.JSONDecodeError as error:
        raise ValueError(f"its JSON is damaged or cut short: {error}") from None
    except RecursionError:
        raise ValueError("its JSON is nested too deeply") from None
    if not isinstance(header, dict):
        raise ValueError("it is JSON of another kind")
    version = str(header.get("asset", {}).get("version") or "2")
    if version.startswith(("0", "1")) or isinstance(header.get("meshes"), dict):
        raise ValueError(_VERSION_1)
    if not version.startswith("2"):
        raise ValueError(f"it is glTF {version}; export it as glTF 2.0")
    notes = _check_extensions(header)
    buffers = header.get("buffers", [])
    # Unused buffers are looked for too, so that the scene's list of files is complete.
    places = [_locate_buffer(buffer, references) for buffer in buffers]

    def read_buffer(index: int) -> memoryview:
        uri, place = entry(buffers, index, "buffer").get("uri"), places[index]
        if not uri:
            if embedded is None or _is_fallback(buffers[index]):
                raise ValueError(f"its buffer {index} has no data; the file may be cut short")
            return embedded
        return memoryview(embedded_data(uri) if place is None else _read(unquote(uri), place))

    return GltfDocument(header, read_buffer), notes


def locate(uri: object, references: FileReferences, *, moved: bool) -> Path | str | None:
    """As `FileReferences.find`, or None if `uri` names no file."""
    if not isinstance(uri, str) or not uri or uri[:5].lower() == "data:":
        return None
    return references.find(unquote(uri), uri, moved=moved)


def _locate_buffer(buffer: GltfObject, references: FileReferences) -> Path | str | None:
    """Find a buffer's file. One that seems to have moved must also have the stated length."""
    place = locate(buffer.get("uri"), references, moved=False)
    if isinstance(place, str):
        other = locate(buffer["uri"], references, moved=True)
        if isinstance(other, Path) and 0 <= other.stat().st_size - buffer.get("byteLength", 0) < 4:
            return other
    return place


def embedded_data(uri: str) -> bytes:
    try:
        return base64.b64decode(uri.partition(",")[2] + "==")
    except ValueError:
        raise ValueError("its embedded data is damaged or cut short") from None


def _read(name: str, place: Path | str) -> bytes:
    if isinstance(place, str):
        reason = "cannot be read: it is missing" if place == MISSING else place
        raise ValueError(f"its buffer {name} {reason}")
    try:
        check_limit(place.stat().st_size, MAX_FILE_BYTES, f"bytes in {name}")
        data = place.read_bytes()
    except OSError as error:
        raise ValueError(f"its buffer {name} cannot be read: {error.strerror}") from None
    if data.startswith(b"version https:") and (advice := advice_for_content(data)):
        raise ValueError(f"its buffer {name} cannot be read: {advice}")
    return data


def _parse_json(text: str) -> object:
    """Parse the JSON. If it might have too many nodes, count them before keeping any."""
    if text.count("{") > MAX_OBJECTS:
        count = json.loads(text, strict=False, object_hook=_node_count)
        check_limit(count if isinstance(count, int) else 0, MAX_OBJECTS, "nodes")
    return json.loads(text, strict=False, parse_float=_number, object_pairs_hook=_without_absent)


def _node_count(part: GltfObject) -> int:
    """The nodes that `part` lists. A file without nodes is given one for each mesh."""
    nodes = part.get("nodes") or part.get("meshes")
    return len(nodes) if isinstance(nodes, list) else 0


def _without_absent(pairs: list[tuple[str, object]]) -> GltfObject:
    """A JSON object without the nulls and placeholders that some writers put for absent keys."""
    return {key: value for key, value in pairs if value is not None and value != _ABSENT.get(key)}


def _number(text: str) -> float:
    """A JSON float, as an int if it is whole: the standard lets an index be written as 3.0."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _chunks(content: bytes) -> tuple[bytes, memoryview | None]:
    """A GLB's JSON chunk, and its binary chunk if it has one."""
    if len(content) < _FILE_HEAD.size + _CHUNK_HEAD.size:
        raise ValueError("it is cut short")
    _, version, length = _FILE_HEAD.unpack_from(content)
    if version == 1:
        raise ValueError(_VERSION_1)
    chunks: dict[bytes, memoryview] = {}
    place = _FILE_HEAD.size
    while len(chunks) < 2 and place + _CHUNK_HEAD.size <= min(length, len(content)):
        size, kind = _CHUNK_HEAD.unpack_from(content, place)
        place += _CHUNK_HEAD.size + size
        if place > len(content) + 3:  # some writers count padding that they leave out
            raise ValueError(f"it is cut short: {len(content):,} of {place:,} bytes are there")
        if kind in (b"JSON", b"BIN\0"):
            chunks[kind] = memoryview(content)[place - size : place]
    if b"JSON" not in chunks:
        raise ValueError("it is cut short")
    return bytes(chunks[b"JSON"]), chunks.get(b"BIN\0")


def _is_fallback(buffer: GltfObject) -> bool:
    """Whether the buffer is a placeholder for data that an extension holds compressed."""
    extensions = buffer.get("extensions", {}).values()
    return any(isinstance(value, dict) and value.get("fallback") for value in extensions)


def _check_extensions(header: GltfObject) -> list[str]:
    """Raise if the geometry needs an unknown extension, and return warnings about others."""
    text_of = cache(lambda parts: json.dumps([header.get(key) for key in parts]))

    def used_in(name: str, parts: tuple[str, ...]) -> bool:
        return json.dumps(name) in text_of(parts)

    notes = []
    for name in header.get("extensionsRequired", []):
        if name in _SUPPORTED or _HARMLESS.search(name):
            continue
        if used_in(name, _GEOMETRY_KEYS):
            raise ValueError(f"it needs the extension {name}; export it again without that")
        if used_in(name, _PLACEMENT_KEYS) or not used_in(name, _APPEARANCE_KEYS):
            notes.append(f"what its extension {name} adds is left out")
    return notes
