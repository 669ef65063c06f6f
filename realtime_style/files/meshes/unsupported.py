"""Messages for model formats that are not read: what the file is, and how to convert it."""

import re

_EXPORT = "and choose File > Export > glTF 2.0"
_KINDS = {
    "fbx": f"FBX is not read; import it into Blender {_EXPORT}",
    "blend blend1": f"Blender's own files are not read; open it in Blender {_EXPORT}",
    "usd usda usdc usdz": f"USD is not read; import it into Blender {_EXPORT}",
    "abc": f"Alembic is not read; import it into Blender {_EXPORT}",
    "3ds": "3DS is not read; import it into MeshLab and export it as OBJ",
    "wrl x3d": "VRML and X3D are not read; import it into MeshLab and export it as PLY",
    "step stp iges igs brep": "STEP, IGES and BREP hold curved surfaces, not triangles; "
    "open it in a CAD program such as FreeCAD and export it as STL",
    "sldprt sldasm f3d ipt iam catpart fcstd scad 3dm dwg dxf": "a CAD program's own files are "
    "not read; export it from that program as STL or OBJ",
    "max": "only 3ds Max reads its files; export it from there as GLB or OBJ",
    "ma mb": "only Maya reads its files; export it from there as OBJ",
    "c4d": "only Cinema 4D reads its files; export it from there as GLB",
    "ztl zpr": "only ZBrush reads its files; export it from there as OBJ",
    "skp": "SketchUp's own files are not read; export it from SketchUp as DAE",
    "amf": "AMF is not read; open it in a slicer and export it as 3MF or STL",
    "vrm": "a VRM is a GLB; copy it to a name that ends in .glb",
    "drc": "bare Draco is not read; convert it: draco_decoder -i model.drc -o model.ply",
    "zip rar 7z gz tar tgz kmz zae": "it is an archive; unpack it and open the model inside",
    "unitypackage uasset": "a game engine's assets are not read; export it from there as GLB",
    "xyz pts pcd las laz e57 splat spz": "it holds points only, no triangles; "
    "make a surface of them, as with Screened Poisson in MeshLab",
    "gcode bgcode": "it holds a printer's moves; open the STL or 3MF that was sliced",
    "mtl": "it holds materials only; open the OBJ that goes with it",
}
_ADVICE = {suffix: advice for suffixes, advice in _KINDS.items() for suffix in suffixes.split()}
# A search of a folder for models reports these formats, rather than skip them silently.
_COMMON = "fbx blend usd usda usdc usdz abc 3ds step stp iges igs max c4d skp vrm"
MODEL_SUFFIXES = tuple(f".{suffix}" for suffix in _COMMON.split())
_SIGNATURES = {
    rb"version https://git-lfs": "it is a Git LFS pointer, not the file itself; run git lfs pull",
    rb"(?i)\s*<(!doctype html|html)": "it is a web page; download the raw file instead",
    rb"\x00\x05\x16\x07": "it is macOS's note on a file; open the one without ._ in its name",
    rb"Kaydara FBX|; FBX \d": _ADVICE["fbx"],
    rb"BLENDER[-_][vV]\d": _ADVICE["blend"],
    rb"PXR-USDC|#usda ": _ADVICE["usd"],
    rb"ISO-10303-21;": _ADVICE["step"],
    rb"PK\x03\x04|\x1f\x8b\x08|Rar!\x1a|7z\xbc\xaf": _ADVICE["zip"],
}


def advice_for_suffix(suffix: str) -> str | None:
    """What to do with a file that ends in `suffix`, such as ".fbx", if its format is known."""
    return _ADVICE.get(suffix.lower().removeprefix("."))


def advice_for_content(head: bytes) -> str | None:
    return next((advice for start, advice in _SIGNATURES.items() if re.match(start, head)), None)
