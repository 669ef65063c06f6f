"""The inputs of augmentation, read and checked before any work starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from realtime_style.core.arrays import Floats, Mask, Pixels, Size
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.core.resources import find_input, resource_path
from realtime_style.files.images.pictures import Picture, name_of
from realtime_style.photo.augment.settings import AugmentSettings, LayoutKind, TextureRegion
from realtime_style.photo.inputs import read_shares
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture

Value = TypeVar("Value")

_LEAST_EXEMPLAR = 8  # pixels along a side


@dataclass(frozen=True, eq=False)
class TextureInput:
    """A texture, and how it fills the photo. Layers that share one show one unbroken texture."""

    lightness: Floats
    opaque: Mask
    layout: LayoutKind
    scale: float  # how much it is enlarged, which includes covering the photo


@dataclass(frozen=True, eq=False)
class TextureLayer:
    """A texture with its strength, and where it covers the layers before it.

    Its opacity is `shares` (0 to 255), or the photo's coherence if `by_coherence`, or else full.
    """

    label: str  # the suffix in the names of its stages
    texture: TextureInput | None  # None where there is to be no texture
    alpha: float
    shares: Pixels | None = None
    by_coherence: bool = False


def read_layers(
    size: Size,
    texture: Picture | None,
    isotropic: Picture | None,
    regions: Sequence[TextureRegion],
    settings: AugmentSettings,
) -> list[TextureLayer]:
    """The layers from the bottom up: the isotropic texture, the main one, then each region."""
    if texture is None and (isotropic is not None or not regions):
        raise SettingsError("give a texture: only regions with their own can do without one")
    if isotropic is None and settings.isotropic_alpha is not None:
        raise SettingsError("isotropic_alpha needs an isotropic texture")
    textures: dict[tuple[object, ...], TextureInput] = {}

    def read(source: Picture, layout: LayoutKind | None, scale: float) -> TextureInput:
        layout = layout or ("static" if is_builtin_grain(source) else "oriented")
        key = name_of(source, "") or id(source), layout, scale
        if key not in textures:
            textures[key] = _read_texture(source, layout, float(scale), size)
        return textures[key]

    layers = []
    if isotropic is not None:
        layout: LayoutKind = "static" if is_builtin_grain(isotropic) else "plain"
        alpha = _given(settings.isotropic_alpha, settings.alpha)
        layers.append(TextureLayer("_isotropic", read(isotropic, layout, settings.scale), alpha))
    if texture is not None:
        main = read(texture, settings.layout, settings.scale)
        layers.append(TextureLayer("", main, settings.alpha, by_coherence=isotropic is not None))
    for number, region in enumerate(regions, 1):
        shares = read_shares(region.mask, size, f"the mask of region {number}")
        source, alpha = _given(region.texture, texture), _given(region.alpha, settings.alpha)
        if source is None and alpha:
            raise SettingsError(f"region {number} has no texture, and neither has the whole photo")
        placing = region.layout or settings.layout, _given(region.scale, settings.scale)
        own = None if source is None else read(source, *placing)
        layers.append(TextureLayer(f"_{number}", own, alpha, shares))
    return layers


def _read_texture(source: Picture, layout: LayoutKind, scale: float, photo: Size) -> TextureInput:
    lightness, opaque = read_texture_picture(source)
    height, width = lightness.shape
    if layout == "cover":
        scale *= max(photo[0] / width, photo[1] / height)
    elif layout != "static" and min(width, height) * scale < _LEAST_EXEMPLAR:
        raise InputError(
            f"{name_of(source, 'the texture')}: {width}x{height} at scale {scale:g} is too small "
            f"to take patches from, which needs {_LEAST_EXEMPLAR} pixels a side; "
            "use the layout static"
        )
    return TextureInput(lightness, opaque, layout, scale)


def _given(value: Value | None, otherwise: Value) -> Value:
    return otherwise if value is None else value


def is_builtin_grain(source: Picture) -> bool:
    name = name_of(source, "")
    return bool(name) and find_input(name, "grains").parent == resource_path("assets", "grains")
