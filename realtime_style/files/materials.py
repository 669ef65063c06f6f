"""The colours and colour textures that a file gives its meshes."""

import io
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from realtime_style.arrays import Floats, Pixels
from realtime_style.files.images import image_pixels

if TYPE_CHECKING:
    import trimesh

Colour = tuple[float, float, float]
WHITE: Colour = (1.0, 1.0, 1.0)


class Texture:
    """A picture that is decoded when first needed. `source` is None if it was not found."""

    def __init__(
        self, name: str, source: Path | bytes | Image.Image | None, *, opaque: bool = False
    ) -> None:
        self.name = name
        self._source = source
        self._opaque = opaque

    def __getstate__(self) -> dict[str, object]:
        """Pickling a Pillow image would decode it, and raise if it is broken."""
        if isinstance(self._source, Image.Image):
            return {**vars(self), "pixels": self.pixels, "_source": None}
        return vars(self)

    @cached_property
    def pixels(self) -> Pixels | None:
        source = self._source
        if source is None:
            return None
        try:
            if isinstance(source, Image.Image):
                return self._decoded(source)
            with Image.open(io.BytesIO(source) if isinstance(source, bytes) else source) as image:
                return self._decoded(image)
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            return None

    def _decoded(self, image: Image.Image) -> Pixels:
        # UVs address the pixels as stored, whatever EXIF says.
        deep = image.mode.startswith(("I", "F"))
        pixels = image_pixels(image) if deep else np.array(image.convert("RGBA"))
        if self._opaque:
            pixels[..., 3] = 255
        return pixels


@dataclass(frozen=True, eq=False)
class Material:
    """A surface's colour is `colour` times the texture, in sRGB from 0 to 1."""

    name: str = "default"
    colour: Colour = WHITE
    picture: Texture | None = None
    uvs: Floats | None = None  # for each vertex, v up, as the texture is read

    @property
    def texture(self) -> Pixels | None:
        """RGBA, top row first. Meshes that share a texture share the array."""
        return None if self.picture is None else self.picture.pixels

    @property
    def missing_texture(self) -> str | None:
        """The name of a texture that the file refers to, but is absent or cannot be decoded."""
        return self.picture.name if self.picture and self.picture.pixels is None else None


def linear_to_srgb(linear: Floats) -> Floats:
    linear = np.nan_to_num(linear).clip(0, 1)
    return np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def as_colour(values: Floats) -> Colour:
    red, green, blue = map(float, np.nan_to_num(values[:3]).clip(0, 1).round(6))
    return red, green, blue


def find_beside(model: Path, reference: str) -> Path | None:
    """The file that a model refers to, even if it moved here from another folder or system."""
    parts = reference.strip('"').replace("\\", "/").split("/")
    for first in range(len(parts)):
        path = model.parent / "/".join(parts[first:])
        try:
            if path.is_file():
                return path
            for other in path.parent.iterdir():
                if other.name.casefold() == path.name.casefold() and other.is_file():
                    return other
        except (OSError, ValueError):
            continue
    return None


def ply_texture(path: Path) -> Texture | None:
    with path.open("rb") as file:
        header = file.read(4096).partition(b"end_header")[0].decode(errors="replace")
    found = re.search(r"(?i)texturefile[ \t]+(.*\S)", header)
    return Texture(found[1], find_beside(path, found[1])) if found else None


def material_of(mesh: "trimesh.Trimesh", textures: dict[int, Texture], *, linear: bool) -> Material:
    """The material that trimesh holds, less its stand-in greys. `linear` is for PBR factors."""
    import trimesh

    held = getattr(mesh.visual, "material", None)
    colour = WHITE
    if isinstance(held, trimesh.visual.material.PBRMaterial):
        image = held.baseColorTexture
        if held.baseColorFactor is not None:
            factor = np.asarray(held.baseColorFactor) / 255
            colour = as_colour(linear_to_srgb(factor) if linear else factor)
    elif isinstance(held, trimesh.visual.material.SimpleMaterial):
        image = held.image
        if image is None and (held.diffuse != trimesh.visual.DEFAULT_COLOR).any():
            colour = as_colour(np.asarray(held.diffuse) / 255)
    else:
        return Material()
    picture = None
    if isinstance(image, Image.Image):
        if _is_stand_in(image):
            return Material()
        name = image.info.get("file_path", "its colour texture")
        picture = textures.setdefault(id(image), Texture(name, image))
    plain = picture is None and colour == WHITE
    return Material(str(held.name or ("default" if plain else "material")), colour, picture)


def _is_stand_in(image: Image.Image) -> bool:
    """trimesh gives UVs without a texture a tiny grey one."""
    return (
        image.format is None
        and image.size == (2, 2)
        and image.getcolors() == [(4, (100, 100, 100, 255))]
    )
