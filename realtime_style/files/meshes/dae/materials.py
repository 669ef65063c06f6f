"""A COLLADA file's diffuse colours, and its colour and normal textures."""

import contextlib
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from realtime_style.files.meshes.dae.document import DaeDocument, numbers_in
from realtime_style.files.meshes.materials import WHITE, Material, Texture, as_colour
from realtime_style.files.meshes.references import FileReferences


class DaeEffect(NamedTuple):
    """The parts of a COLLADA effect that are used."""

    material: Material = Material()
    bump: Texture | None = None
    channel: str | None = None  # what the effect calls the texture's UVs


class DaeMaterials:
    """Reads a document's effects, each when it is first needed."""

    def __init__(self, document: DaeDocument, references: FileReferences) -> None:
        self._document = document
        self._references = references
        self._effect = cache(self._read_effect)
        for image in document.root.iterfind("library_images/image"):
            references.protect(unquote(_path_of(image)))

    def bound(self, instance: Element, symbol: str | None) -> tuple[DaeEffect, str | None]:
        """The effect that `instance` binds to the material `symbol`, and its UV set."""
        for binding in instance.iter("instance_material"):
            if binding.get("symbol") == symbol:
                effect = self._effect(binding.get("target"))
                sets = {child.get("semantic"): child.get("input_set") for child in binding}
                return effect, sets.get(effect.channel)
        return DaeEffect(), None

    def _read_effect(self, url: str | None) -> DaeEffect:
        material = self._document.find("material", url)
        use = None if material is None else material.find("instance_effect")
        effect = None if use is None else self._document.find("effect", use.get("url"))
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
        """Follow `use` through a sampler and a surface to its image. Exporters skip steps."""
        if use is None:
            return None
        name = use.get("texture", "")
        parameters = {parameter.get("sid"): parameter for parameter in effect.iter("newparam")}
        for step in ("sampler2D/source", "surface/init_from"):
            if (parameter := parameters.get(name)) is not None:
                direct = parameter.find("sampler2D/instance_image")
                found = parameter.findtext(step, name) if direct is None else direct.get("url", "")
                name = found.strip()
        image = self._document.find("image", name)
        if image is None:
            return Texture(name)
        path = _path_of(image)
        return Texture(unquote(path) or name, self._references.find(unquote(path), path))


def _path_of(image: Element) -> str:
    return (image.findtext("init_from/ref") or image.findtext("init_from") or "").strip()
