"""Opening a .gltf or a GLB: its header, its buffers, and whether it can be read at all."""

import base64
import json
import re
import struct
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from realtime_style.files.meshes.gltf.accessors import DRACO, MESHOPT, Accessors
from realtime_style.files.meshes.gltf.header import GltfObject, entry
from realtime_style.files.meshes.limits import MAX_FILE_BYTES, MAX_OBJECTS, check_limit
from realtime_style.files.meshes.references import MISSING, References
from realtime_style.files.meshes.unsupported import advice_for_content
from realtime_style.files.text.reading import decode_text

INSTANCING = "EXT_mesh_gpu_instancing"
QUANTIZATION = "KHR_mesh_quantization"
VISIBILITY = "KHR_node_visibility"

_READ = (DRACO, INSTANCING, QUANTIZATION, VISIBILITY, *MESHOPT)
_SHAPELESS = re.compile(  # extensions that change no shape
    r"(?i)_(materials?|textures?|lights?|techniques?|animation|audio|xmp|physics|collision"
    r"|implicit|interactivity|selectability|hoverability|metadata|features|rtc|lod|outline)(_|$)"
    r"|^VRM"
)
_SHAPES = ("buffers", "bufferViews", "accessors", "meshes")
_PLACES = ("nodes", "scenes", "skins")
_LOOKS = ("materials", "textures", "images", "samplers", "cameras")
_ABSENT = {"extensions": [], "scene": -1, "skin": -1}
_FILE_HEAD, _CHUNK_HEAD = struct.Struct("<4sII"), struct.Struct("<I4s")
_VERSION_1 = "it is glTF 1.0; convert it to 2.0: npx gltf-pipeline -i old.gltf -o new.glb"


def open_gltf(content: bytes, references: References) -> tuple[GltfObject, Accessors, list[str]]:
    """The header, its accessors, and warnings."""
    text, embedded = _chunks(content) if content.startswith(b"glTF") else (content, None)
    try:
        header = _parsed(decode_text(text, references.folder).rstrip("\0"))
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
    # All are looked for now, so that the scene's list of files is whole.
    places = [_locate_buffer(it, references) for it in buffers]

    def read_buffer(index: int) -> memoryview:
        uri, place = entry(buffers, index, "buffer").get("uri"), places[index]
        if not uri:
            if embedded is None or any(it.get("fallback") for it in _extensions(buffers[index])):
                raise ValueError(f"its buffer {index} has no data; the file may be cut short")
            return embedded
        return memoryview(embedded_data(uri) if place is None else _read(unquote(uri), place))

    return header, Accessors(header, read_buffer), notes


def locate(uri: object, references: References, *, moved: bool) -> Path | str | None:
    """As `References.find`, or None if `uri` names no file."""
    if not isinstance(uri, str) or not uri or uri[:5].lower() == "data:":
        return None
    return references.find(unquote(uri), uri, moved=moved)


def _locate_buffer(buffer: GltfObject, references: References) -> Path | str | None:
    """A namesake beside the model stands in only if it has the right length."""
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


def _parsed(text: str) -> object:
    """A text that could hold too many nodes is first parsed without keeping any object."""
    if text.count("{") > MAX_OBJECTS:
        count = json.loads(text, strict=False, object_hook=_node_count)
        check_limit(count if isinstance(count, int) else 0, MAX_OBJECTS, "nodes")
    return json.loads(text, strict=False, parse_float=_number, object_pairs_hook=_given)


def _node_count(part: GltfObject) -> int:
    """A file without nodes is given one for each mesh."""
    nodes = part.get("nodes") or part.get("meshes")
    return len(nodes) if isinstance(nodes, list) else 0


def _given(pairs: list[tuple[str, object]]) -> GltfObject:
    """Some writers spell out what is absent."""
    return {key: it for key, it in pairs if it is not None and it != _ABSENT.get(key)}


def _number(text: str) -> float:
    """The standard lets an index or a count be written as 3.0."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _chunks(content: bytes) -> tuple[bytes, memoryview | None]:
    cut_short = ValueError("it is cut short")
    if len(content) < _FILE_HEAD.size + _CHUNK_HEAD.size:
        raise cut_short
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
        raise cut_short
    return bytes(chunks[b"JSON"]), chunks.get(b"BIN\0")


def _extensions(part: GltfObject) -> Iterator[GltfObject]:
    return (it for it in part.get("extensions", {}).values() if isinstance(it, dict))


def _check_extensions(header: GltfObject) -> list[str]:
    text_of = cache(lambda parts: json.dumps([header.get(it) for it in parts]))

    def used_in(name: str, parts: tuple[str, ...]) -> bool:
        return json.dumps(name) in text_of(parts)

    notes = []
    for name in header.get("extensionsRequired", []):
        if name in _READ or _SHAPELESS.search(name):
            continue
        if used_in(name, _SHAPES):
            raise ValueError(f"it needs the extension {name}; export it again without that")
        if used_in(name, _PLACES) or not used_in(name, _LOOKS):
            notes.append(f"what its extension {name} adds is left out")
    return notes
