"""A COLLADA file's diffuse colours, and its colour and normal textures."""

import contextlib
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from realtime_style.files.meshes.dae.document import DaeDocument, numbers_in
from realtime_style.files.meshes.materials import WHITE, Material, Texture, as_colour
from realtime_style.files.meshes.references import References


class DaeEffect(NamedTuple):
    material: Material = Material()
    bump: Texture | None = None
    channel: str | None = None  # what the effect calls the texture's UVs


class DaeMaterials:
    def __init__(self, document: DaeDocument, references: References) -> None:
        self._document = document
        self._references = references
        self._finishes: dict[str | None, DaeEffect] = {}
        for image in document.root.iterfind("library_images/image"):
            references.protect(unquote(_path_of(image)))

    def bound(self, instance: Element, symbol: str | None) -> tuple[DaeEffect, str | None]:
        """What `instance` binds to a surface's `symbol`, and the UV set that it is read by."""
        for binding in instance.iter("instance_material"):
            if binding.get("symbol") == symbol:
                if (url := binding.get("target")) not in self._finishes:
                    self._finishes[url] = self._finish(url)
                finish = self._finishes[url]
                sets = {it.get("semantic"): it.get("input_set") for it in binding}
                return finish, sets.get(finish.channel)
        return _PLAIN, None

    def _finish(self, url: str | None) -> DaeEffect:
        material = self._document.find("material", url)
        use = None if material is None else material.find("instance_effect")
        effect = None if use is None else self._document.find("effect", use.get("url"))
        if effect is None:
            return _PLAIN
        colour, mapped = WHITE, effect.find("profile_COMMON/technique/*/diffuse/texture")
        with contextlib.suppress(ValueError):
            values = numbers_in(effect.find("profile_COMMON/technique/*/diffuse/color"))
            colour = as_colour(np.rint(values * 255) / 255)
        picture = self._texture(effect, mapped)
        surface = Material("material" if picture or colour != WHITE else "default", colour, picture)
        if picture and not picture.found:  # it is white, so one segment with all else that is
            surface = Material(lacking=picture.absence("colour texture"))
        return DaeEffect(
            surface,
            self._texture(effect, effect.find(".//bump/texture")),
            None if mapped is None else mapped.get("texcoord"),
        )

    def _texture(self, effect: Element, use: Element | None) -> Texture | None:
        """A texture names a sampler, that a surface, and that an image; exporters skip steps."""
        if use is None:
            return None
        name = use.get("texture", "")
        parameters = {it.get("sid"): it for it in effect.iter("newparam")}
        for step in ("sampler2D/source", "surface/init_from"):
            if (parameter := parameters.get(name)) is not None:
                direct = parameter.find("sampler2D/instance_image")
                found = parameter.findtext(step, name) if direct is None else direct.get("url", "")
                name = found.strip()
        image = self._document.find("image", name)
        if image is None:
            return Texture(name, None)
        path = _path_of(image)
        return Texture.at(unquote(path) or name, self._references.find(unquote(path), path))


def _path_of(image: Element) -> str:
    return (image.findtext("init_from/ref") or image.findtext("init_from") or "").strip()


_PLAIN = DaeEffect()
