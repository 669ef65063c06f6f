"""A glTF file's base colours, and its colour and normal textures."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from urllib.parse import unquote

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.core.colour import srgb_from_linear
from realtime_style.files.meshes.authored import NormalMap
from realtime_style.files.meshes.gltf.container import embedded_data, locate
from realtime_style.files.meshes.gltf.document import MALFORMED, GltfDocument, GltfObject, name_of
from realtime_style.files.meshes.materials import Material, Texture, as_colour
from realtime_style.files.meshes.references import FileReferences

AttributeReader = Callable[[str, int], Floats | None]  # given an attribute's name and width


class GltfMaterials:
    """Reads a file's materials. What is broken is left out, since the mesh can do without it."""

    def __init__(self, gltf: GltfDocument, references: FileReferences) -> None:
        self.notes: dict[str, None] = {}
        self._gltf = gltf
        self._textures: dict[tuple[int, bool], Texture] = {}
        images = gltf.header.get("images", [])
        uris = [image.get("uri") if isinstance(image, dict) else None for image in images]
        self._places = [locate(uri, references, moved=True) for uri in uris]

    def material(self, index: int | None, attribute: AttributeReader) -> Material:
        material = Material()
        with suppress(*MALFORMED):
            stated = self._gltf.find("material", index)
            material = Material(name_of(stated) or f"material {index}")
            factor, texture = _base_colour(stated)
            colour = as_colour(srgb_from_linear(np.array(factor, float)))
            material = replace(material, colour=colour)
            if texture:
                opaque = stated.get("alphaMode", "OPAQUE") == "OPAQUE"
                material = replace(material, picture=self._texture(texture["index"], opaque))
                material = replace(material, uvs=_texture_uvs(texture, attribute))
        return material

    def normal_map(self, index: int | None, attribute: AttributeReader) -> NormalMap | None:
        try:
            texture = self._gltf.find("material", index)["normalTexture"]
            if (uvs := _texture_uvs(texture, attribute)) is None:
                return None
            picture = self._texture(texture["index"], False)
            if picture.pixels is None:
                self.notes[picture.absence("normal map").note] = None
                return None
            strength = float(texture.get("scale", 1))
            return NormalMap(picture.pixels, strength, uvs, attribute("TANGENT", 4))
        except MALFORMED:
            return None

    def restored_uvs(self, index: int | None, attribute: AttributeReader) -> Floats | None:
        """Dequantize UVs by the texture transform of material `index`, or return None."""
        try:
            stated = self._gltf.find("material", index)
            texture = _base_colour(stated)[1] or stated["normalTexture"]
            return _texture_uvs(texture, attribute) if _uv_set(texture) == "TEXCOORD_0" else None
        except MALFORMED:
            return None

    def _texture(self, index: int, opaque: bool) -> Texture:
        texture = self._gltf.find("texture", index)
        # WebP and the like come through an extension, with or without a plain image too.
        holders = [texture, *texture.get("extensions", {}).values()]
        source = [holder["source"] for holder in holders if "source" in holder][0]  # noqa: RUF015
        if (source, opaque) not in self._textures:
            self._textures[source, opaque] = self._image(source, opaque)
        return self._textures[source, opaque]

    def _image(self, index: int, opaque: bool) -> Texture:
        image = self._gltf.find("image", index)
        name = str(image.get("name") or f"image {index}")
        try:
            if "bufferView" in image:
                content = bytes(self._gltf.view(image["bufferView"]))
                return Texture(name, content, opaque=opaque)
            if (place := self._places[index]) is not None:
                return Texture(unquote(image["uri"]), place, opaque=opaque)
            return Texture(name, embedded_data(image["uri"]), opaque=opaque)
        except MALFORMED:
            return Texture(name)


def flip_v(uvs: Floats) -> Floats:
    return np.column_stack([uvs[:, 0], 1 - uvs[:, 1]])


def _base_colour(material: GltfObject) -> tuple[list[float], GltfObject]:
    """The linear factor, and the reference to a texture, which may be empty."""
    if older := material.get("extensions", {}).get("KHR_materials_pbrSpecularGlossiness"):
        return older.get("diffuseFactor", [1, 1, 1]), older.get("diffuseTexture", {})
    stated = material.get("pbrMetallicRoughness", {})
    return stated.get("baseColorFactor", [1, 1, 1]), stated.get("baseColorTexture", {})


def _transform_of(texture: GltfObject) -> GltfObject:
    transform: GltfObject = texture.get("extensions", {}).get("KHR_texture_transform", {})
    return transform


def _uv_set(texture: GltfObject) -> str:
    return f"TEXCOORD_{_transform_of(texture).get('texCoord', texture.get('texCoord', 0))}"


def _texture_uvs(texture: GltfObject, attribute: AttributeReader) -> Floats | None:
    """The UVs that a texture is sampled at, after its transform and with v up."""
    if (uvs := attribute(_uv_set(texture), 2)) is None:
        return None
    transform = _transform_of(texture)
    angle = float(transform.get("rotation", 0))
    rotation = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    scale, offset = (
        np.array(transform.get(name, default), float).reshape(2)
        for name, default in (("scale", (1, 1)), ("offset", (0, 0)))
    )
    return flip_v(uvs * scale @ rotation + offset)
