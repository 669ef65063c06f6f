"""Reading a mesh file of any format, by handing it to the reader for its suffix."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from realtime_style.core.errors import InputError
from realtime_style.files.meshes import off, ply, stl, threemf
from realtime_style.files.meshes.authored import FORMATS, AuthoredModel
from realtime_style.files.meshes.dae.reading import read_dae
from realtime_style.files.meshes.gltf.document import MALFORMED, fault_of
from realtime_style.files.meshes.gltf.reading import read_gltf
from realtime_style.files.meshes.limits import MAX_FILE_BYTES, MAX_TRIANGLES, check_limit
from realtime_style.files.meshes.obj.reading import read_obj
from realtime_style.files.meshes.references import FileReferences
from realtime_style.files.meshes.unsupported import advice_for_content, advice_for_suffix
from realtime_style.files.tracking import open_input, record_inputs

_READERS: dict[str, Callable[[bytes, FileReferences], AuthoredModel]] = {
    "obj": read_obj,
    "glb": read_gltf,
    "gltf": read_gltf,
    "stl": stl.read_stl,
    "ply": ply.read_ply,
    "off": off.read_off,
    "dae": read_dae,
    "3mf": threemf.read_3mf,
}
_HEAD = 256  # enough bytes to tell what a file is


def read_model(path: Path, allow_outside: bool = False) -> AuthoredModel:
    kind, head = path.suffix.lower().removeprefix("."), b""
    try:
        with open_input(path) as file:
            head = file.read(_HEAD)
        if kind not in _READERS:
            advice = advice_for_suffix(path.suffix) or advice_for_content(head)
            advice = advice or f"export it as {', '.join(FORMATS)}"
            raise InputError(f"{path}: not a supported mesh format: {advice}")
        if not head:
            raise ValueError("the file is empty")
        check_limit(path.stat().st_size, MAX_FILE_BYTES, "bytes")
        references = FileReferences(path, allow_outside)
        with np.errstate(all="ignore"):  # Preparing the meshes drops what is not finite.
            model = _READERS[kind](path.read_bytes(), references)
        triangles = sum(len(mesh.faces) * len(mesh.transforms) for mesh in model.meshes)
        check_limit(triangles, MAX_TRIANGLES, "triangles")
        if not triangles and (advice := _suffix_advice(kind, head)):
            raise ValueError(advice)
    except (*MALFORMED, OSError) as error:
        cause = _suffix_advice(kind, head) or fault_of(error)
        raise InputError(f"{path}: cannot read it as {kind.upper()}: {cause}") from error
    record_inputs(list(references.files))  # Textures are opened only when they are needed.
    return replace(model, files=tuple(references.files))


def _suffix_advice(kind: str, head: bytes) -> str | None:
    """Advice, if the file's first bytes are those of another format than its suffix says."""
    return None if kind == "3mf" and head.startswith(b"PK") else advice_for_content(head)
