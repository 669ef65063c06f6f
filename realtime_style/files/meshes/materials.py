"""The colours and colour textures that a file gives its meshes."""

import math
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Ints, Pixels
from realtime_style.core.errors import InputError
from realtime_style.files.images.opening import open_image
from realtime_style.files.images.pixels import image_pixels
from realtime_style.files.meshes.references import MISSING

Rgb = tuple[float, float, float]
WHITE: Rgb = (1.0, 1.0, 1.0)

_GRID_SIDE = 8192  # the longest side of a `TextureGrid`, in pixels


class Absence(NamedTuple):
    """A file that a model refers to, and why it was not read."""

    kind: str
    name: str
    reason: str

    @property
    def note(self) -> str:
        return f"drawn without its {self.kind} {self.name}, which {self.reason}"


class Texture:
    """A picture that is decoded when first needed. A str as `source` says why it was not found."""

    def __init__(
        self, name: str, source: Path | bytes | Image.Image | str = MISSING, *, opaque: bool = False
    ) -> None:
        self.name = name
        self.found = not isinstance(source, str)
        self.reason = source if isinstance(source, str) else MISSING  # why it has no `pixels`
        self._source = source
        self._opaque = opaque

    def absence(self, kind: str) -> Absence:
        return Absence(kind, self.name, self.reason)

    def __getstate__(self) -> dict[str, object]:
        """Pickling a Pillow image would decode it, and raise if it is broken."""
        if isinstance(self._source, Image.Image):
            return {**vars(self), "pixels": self.pixels, "_source": MISSING}
        return vars(self)

    @cached_property
    def pixels(self) -> Pixels | None:
        source = self._source
        if isinstance(source, str):
            return None
        opened = nullcontext(source) if isinstance(source, Image.Image) else open_image(source)
        try:
            with opened as image:
                # UVs address the pixels as stored, whatever EXIF says.
                deep = image.mode.startswith(("I", "F"))
                pixels = image_pixels(image) if deep else np.array(image.convert("RGBA"))
        except (InputError, OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            return None
        if self._opaque:
            pixels[..., 3] = 255
        return pixels


class TextureGrid(Texture):
    """Several textures in one atlas, for a mesh whose faces each use one of them."""

    def __init__(self, parts: list[Texture]) -> None:
        super().__init__(parts[0].name)
        self._parts = parts
        self._across = math.isqrt(len(parts) - 1) + 1

    def place(self, uvs: Floats, cells: Ints) -> Floats:
        """(faces, 3, 2) UVs, moved into the cell of the atlas that `cells` gives each face."""
        corners = np.stack([cells % self._across, cells // self._across], axis=-1)
        return np.asarray((uvs.clip(0, 1) + corners) / self._across)

    @cached_property
    def pixels(self) -> Pixels | None:
        largest, cells = _GRID_SIDE // self._across or 1, []
        for part in self._parts:
            if part.pixels is None:
                self.name, self.reason = part.name, part.reason
                return None
            cells.append(Image.fromarray(part.pixels))
            cells[-1].thumbnail((largest, largest))
            del part.pixels
        side = max(max(cell.size) for cell in cells)
        grid = Image.new("RGBA", (side * self._across,) * 2, "white")
        for index, cell in enumerate(cells):
            row, column = divmod(index, self._across)
            grid.paste(cell.resize((side, side)), (column * side, (self._across - 1 - row) * side))
        return np.array(grid)


@dataclass(frozen=True, eq=False)
class Material:
    """The colouring of a mesh: `colour` times the texture, in sRGB from 0 to 1."""

    name: str = "default"
    colour: Rgb = WHITE
    picture: Texture | None = None
    uvs: Floats | None = None  # for each vertex, v up, as the texture is read
    lacking: Absence | None = None  # a missing file that would have described it

    @property
    def texture(self) -> Pixels | None:
        """RGBA, top row first. Meshes that share a texture share the array."""
        return None if self.picture is None else self.picture.pixels

    @property
    def is_white(self) -> bool:
        """Whether the file gives it no colour. Colours that could not be read count as colours."""
        return tuple(self.colour) == WHITE and self.picture is None and self.lacking is None

    @property
    def absence(self) -> Absence | None:
        if self.picture and self.picture.pixels is None:
            return self.picture.absence("colour texture")
        return self.lacking


def as_colour(values: Floats) -> Rgb:
    red, green, blue = map(float, np.nan_to_num(values[:3]).clip(0, 1).round(6))
    return red, green, blue
