"""The inputs of augmentation, read and checked before any work starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from realtime_style.core.arrays import Floats, Mask, Pixels, Size
from realtime_style.core.errors import SettingsError
from realtime_style.core.resources import find_input, resource_path
from realtime_style.files.images.pictures import Picture, name_of
from realtime_style.photo.augment.settings import AugmentSettings, Layout, TextureRegion
from realtime_style.photo.inputs import read_shares
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class TextureInput:
    """A texture, and how it fills the photo. Layers that share one show one unbroken texture."""

    name: str
    lightness: Floats
    opaque: Mask
    layout: Layout
    scale: float


@dataclass(frozen=True, eq=False)
class TextureLayer:
    """It lies over those before it, by `shares` from 0 to 255, by coherence, or else wholly."""

    label: str  # in the names of its stages
    sample: TextureInput | None  # None where there is to be no texture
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
    if texture is None and (isotropic is not None or not regions):
        raise SettingsError("give a texture: only regions with their own can do without one")
    if isotropic is None and settings.isotropic_alpha is not None:
        raise SettingsError("isotropic_alpha needs an isotropic texture")
    samples: dict[tuple[object, ...], TextureInput] = {}

    def sample(source: Picture, layout: Layout | None, scale: float) -> TextureInput:
        layout = layout or ("static" if is_builtin_grain(source) else "oriented")
        key = name_of(source, "") or id(source), layout, scale
        if key not in samples:
            name = name_of(source, "the texture")
            samples[key] = TextureInput(name, *read_texture_picture(source), layout, float(scale))
        return samples[key]

    layers = []
    if isotropic is not None:
        plain = sample(
            isotropic, "static" if is_builtin_grain(isotropic) else "plain", settings.scale
        )
        layers.append(
            TextureLayer("_isotropic", plain, _given(settings.isotropic_alpha, settings.alpha))
        )
    if texture is not None:
        main = sample(texture, settings.layout, settings.scale)
        layers.append(TextureLayer("", main, settings.alpha, by_coherence=isotropic is not None))
    for number, region in enumerate(regions, 1):
        shares = read_shares(region.mask, size, f"the mask of region {number}")
        source, alpha = _given(region.texture, texture), _given(region.alpha, settings.alpha)
        if source is None and alpha:
            raise SettingsError(f"region {number} has no texture, and neither has the whole photo")
        look = region.layout or settings.layout, _given(region.scale, settings.scale)
        own = None if source is None else sample(source, *look)
        layers.append(TextureLayer(f"_{number}", own, alpha, shares))
    return layers


def _given(value: Value | None, otherwise: Value) -> Value:
    return otherwise if value is None else value


def is_builtin_grain(source: Picture) -> bool:
    name = name_of(source, "")
    return bool(name) and find_input(name, "grains").parent == resource_path("assets", "grains")
