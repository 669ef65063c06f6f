"""Looking up the elements, number arrays and materials of a COLLADA document."""

import contextlib
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.files.meshes import words
from realtime_style.files.meshes.materials import WHITE, Material, Texture, as_colour
from realtime_style.files.meshes.references import FileReferences

_ROUNDING = 1e-5  # An error of this share of a mesh's size is too small to see.


class DaeEffect(NamedTuple):
    """The parts of a COLLADA effect that are used."""

    material: Material = Material()
    bump: Texture | None = None
    channel: str | None = None  # what the effect calls the texture's UVs


class DaeDocument:
    """A COLLADA tree, indexed by id. `notes` gathers the warnings about it."""

    def __init__(self, root: Element, references: FileReferences) -> None:
        self.root = root
        self.notes: dict[str, None] = {}
        self._references = references
        self._effect = cache(self._read_effect)
        self._sources: dict[Element, Floats] = {}
        # The key includes the tag, since exporters give a material, effect and image the same id.
        self._ids: dict[tuple[str, str], Element] = {}
        for element in root.iter():
            if name := element.get("id"):
                self._ids.setdefault((element.tag, name), element)
        for image in root.iterfind("library_images/image"):
            references.protect(unquote(_path_of(image)))

    def find(self, tag: str, url: str | None, scope: Element | None = None) -> Element | None:
        """The element that `url` names. A child of `scope` wins over others with that id."""
        name = (url or "").strip().removeprefix("#")
        for element in [] if scope is None else scope.findall(tag):
            if element.get("id") == name:
                return element
        return self._ids.get((tag, name), self._ids.get((tag, unquote(name))))

    def source(self, url: str | None, scope: Element, width: int) -> Floats:
        """Read the <source> at `url`, as a row of `width` numbers for each entry."""
        source = self.find("source", url, scope)
        if source is None:
            raise ValueError(f"its source {url} is missing")
        if source not in self._sources:
            accessor = source.find("technique_common/accessor")
            layout = {} if accessor is None else accessor.attrib
            array = source.find("float_array")
            if array is None:
                array = self.find("float_array", layout.get("source"))
            stride, offset = int(layout.get("stride", width)), int(layout.get("offset", 0))
            stride = max(stride, len(source.findall("technique_common/accessor/param")))
            values = numbers_in(array)[offset:]
            if 0 < offset < stride <= len(values):  # interleaved, so its last entry is short
                values = np.pad(values, (0, -len(values) % stride))
            if stride < 1 or offset < 0 or len(values) % stride:
                raise ValueError(f"its source {url} is cut short")
            self._sources[source] = _round_to_float32(values.reshape(-1, stride))
        if self._sources[source].shape[1] < width:
            raise ValueError(f"its source {url} has fewer than {width} numbers an entry")
        return self._sources[source][:, :width]

    def bound_effect(self, instance: Element, symbol: str | None) -> tuple[DaeEffect, str | None]:
        """The effect that `instance` binds to the material `symbol`, and its UV set."""
        for binding in instance.iter("instance_material"):
            if binding.get("symbol") == symbol:
                effect = self._effect(binding.get("target"))
                sets = {child.get("semantic"): child.get("input_set") for child in binding}
                return effect, sets.get(effect.channel)
        return DaeEffect(), None

    def _read_effect(self, url: str | None) -> DaeEffect:
        material = self.find("material", url)
        use = None if material is None else material.find("instance_effect")
        effect = None if use is None else self.find("effect", use.get("url"))
        if effect is None:
            return DaeEffect()
        colour, mapped = WHITE, effect.find("profile_COMMON/technique/*/diffuse/texture")
        with contextlib.suppress(ValueError):
            values = numbers_in(effect.find("profile_COMMON/technique/*/diffuse/color"))
            colour = as_colour(np.rint(values * 255) / 255)
        picture = self._texture(effect, mapped)
        result = Material("material" if picture or colour != WHITE else "default", colour, picture)
        if picture and not picture.found:  # It joins the segment of the white materials.
            result = Material(lacking=picture.absence("colour texture"))
        bump = self._texture(effect, effect.find(".//bump/texture"))
        return DaeEffect(result, bump, None if mapped is None else mapped.get("texcoord"))

    def _texture(self, effect: Element, use: Element | None) -> Texture | None:
        """The texture that `use` names, by way of a sampler and a surface if the file has them."""
        if use is None:
            return None
        name = use.get("texture", "")
        parameters = {parameter.get("sid"): parameter for parameter in effect.iter("newparam")}
        for step in ("sampler2D/source", "surface/init_from"):
            if (parameter := parameters.get(name)) is not None:
                direct = parameter.find("sampler2D/instance_image")
                found = parameter.findtext(step, name) if direct is None else direct.get("url", "")
                name = found.strip()
        image = self.find("image", name)
        if image is None:
            return Texture(name)
        path = _path_of(image)
        return Texture(unquote(path) or name, self._references.find(unquote(path), path))


def _round_to_float32(rows: Floats) -> Floats:
    """`rows` rounded to the 32-bit floats that exporters print, unless that would show.

    The rounding decides the order of equal-sized parts, which presets name. A mesh that is far from
    the origin keeps all its digits.
    """
    single = rows.astype(np.float32).astype(np.float64)
    error = np.abs(single - rows).max(initial=0)
    return single if error and error < _ROUNDING * np.ptp(rows, axis=0).max() else rows


def numbers_in(element: Element | None, *, whole: bool = False) -> Array:
    return words.numbers(b"" if element is None else (element.text or "").encode(), whole=whole)


def exactly(count: int, element: Element) -> Floats:
    """The numbers in `element`, of which there must be `count`."""
    if len(values := numbers_in(element)) != count:
        raise ValueError(f"a <{element.tag}> has {len(values)} numbers, not {count}")
    return values


def _path_of(image: Element) -> str:
    return (image.findtext("init_from/ref") or image.findtext("init_from") or "").strip()
