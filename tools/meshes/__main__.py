"""Write the built-in meshes to assets/meshes."""

import argparse
from pathlib import Path
from typing import Any

from . import octopus, shell, teapot

BUILDERS = {"octopus": octopus.build, "shell": shell.build, "teapot": teapot.build}
OUTPUT_FOLDER = Path(__file__).resolve().parents[2] / "assets" / "meshes"


def name_generator(gltf: dict[str, Any]) -> None:
    gltf["asset"]["generator"] = "realtime-style tools.meshes"


def main() -> None:
    known = ", ".join(BUILDERS)
    parser = argparse.ArgumentParser(prog="python -m tools.meshes", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{known} (default: all)")
    names = parser.parse_args().names or list(BUILDERS)
    for name in names:
        if name not in BUILDERS:
            parser.error(f"unknown mesh {name!r}; choose from {known}")

    OUTPUT_FOLDER.mkdir(parents=True, exist_ok=True)
    for name in names:
        scene = BUILDERS[name]()
        glb = scene.export(file_type="glb", include_normals=True, tree_postprocessor=name_generator)
        (OUTPUT_FOLDER / f"{name}.glb").write_bytes(glb)
        print(f"{name}.glb: {len(scene.triangles):,} triangles, {len(glb):,} bytes")


if __name__ == "__main__":
    main()
