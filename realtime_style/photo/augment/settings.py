"""The settings of `augment`, for the whole photo and for a part of it."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from realtime_style.core.checks import check_number
from realtime_style.core.declarations import (
    Condition,
    DeclaredSettings,
    Range,
    Situation,
    declarations,
    documented,
    setting,
)
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture
from realtime_style.synthesis.laplacian.exemplar import MAX_TEXTURE_SCALE, MIN_TEXTURE_SCALE
from realtime_style.synthesis.laplacian.mixer import SHARPNESS

LayoutKind = Literal["oriented", "plain", "static", "cover"]


def _has_patches(settings: "AugmentSettings", situation: Situation) -> bool:
    """Whether any texture is laid in patches. Unless a layout is given, all but grains are."""
    automatic = (settings.layout is None or situation.isotropic) and not situation.only_grains
    return automatic or settings.layout in ("oriented", "plain")


_IN_PATCHES = Condition(_has_patches, "unless the --layout is oriented or plain")
_ISOTROPIC = Condition(lambda _, situation: situation.isotropic, "without --isotropic")
_COMPRESSED = Condition(lambda settings, _: settings.compress, "with --no-compress")


@documented
@dataclass(frozen=True, kw_only=True)
class AugmentSettings(DeclaredSettings):
    """How a texture is added to a photo."""

    alpha: float = setting(
        0.1,
        "From 0 to 1, how strong the texture is: 0.04 barely shows, and 0.2 is bold.",
        Range(0, 1, slider=(0, 0.5), text="%.3f"),
        label="Strength",
    )
    layout: LayoutKind | None = setting(
        None,
        "How the texture fills the photo: in patches that turn with the photo's structures, in "
        "plain patches, static as it is, or scaled to cover it. If not given: oriented, or static "
        "for a built-in grain.",
    )
    scale: float = setting(
        1,
        "Enlarges the textures by this factor.",
        Range(
            MIN_TEXTURE_SCALE, MAX_TEXTURE_SCALE, slider=(0.25, 8), text="%.2fx", logarithmic=True
        ),
    )
    patch_size: int | None = setting(
        None,
        "Pixels along a patch. Larger keeps more of the texture's structure; smaller follows "
        "tighter curves. Picked from the texture and the scale if not given.",
        Range(12, 512, slider=(12, 256), text="%d px", logarithmic=True),
        when=[_IN_PATCHES],
    )
    isotropic_alpha: float | None = setting(
        None,
        "The strength of the isotropic texture. The same as alpha if not given.",
        Range(0, 1, slider=(0, 0.5), text="%.3f"),
        label="Isotropic strength",
        when=[_ISOTROPIC],
    )
    sharpness: float = setting(
        SHARPNESS,
        "The k of the smooth maximum. Lower lets the texture add to the photo's own detail; at 500 "
        "only the stronger of the two shows.",
        Range(0.1, 10_000, slider=(1, 500), text="%.0f", logarithmic=True),
    )
    compress: bool = setting(
        True, "Dim highlights and lift shadows first, so that the texture has room in them."
    )
    highlights: tuple[float, float] = setting(
        (0.82, 0.96),
        "Two lightnesses from 0 to 1: a region above the lower is compressed if it passes the "
        "higher.",
        Range(0, 1, slider=(0.5, 1)),
        when=[_COMPRESSED],
    )
    shadows: tuple[float, float] = setting(
        (0.04, 0.18),
        "Likewise: a region below the higher is compressed if it passes the lower.",
        Range(0, 1, slider=(0, 0.5)),
        when=[_COMPRESSED],
    )
    seed: int = setting(0, "Picks another arrangement of patches.", when=[_IN_PATCHES])

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.shadows[1] > self.highlights[0]:
            raise SettingsError(
                f"shadows must end below highlights, but reach {self.shadows[1]:g} "
                f"where those start at {self.highlights[0]:g}"
            )


@dataclass(frozen=True, eq=False)
class TextureRegion:
    """A part of the photo with a texture or settings of its own. None means as elsewhere.

    `mask` has the photo's shape. It applies where it is opaque, or if it has no transparency,
    where it is white; greys blend. `grab_cut` makes one.
    """

    mask: Picture
    _: KW_ONLY
    texture: Picture | None = None
    alpha: float | None = None
    layout: LayoutKind | None = None
    scale: float | None = None

    def __post_init__(self) -> None:
        if self.alpha is not None:
            check_number("a region's alpha", self.alpha, 0, 1)
        for name in ("layout", "scale"):
            if (value := getattr(self, name)) is not None:
                declarations(AugmentSettings)[name].checked(value)
