"""The options of augmentation. The command line makes its flags from `AugmentSettings`."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

from realtime_style.core.applicability import Condition, Situation, setting
from realtime_style.core.checks import check_choice, check_number, checked_array, make_plain
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture
from realtime_style.synthesis.laplacian.exemplar import MAX_TEXTURE_SCALE, MIN_TEXTURE_SCALE
from realtime_style.synthesis.laplacian.mixer import SHARPNESS

Layout = Literal["oriented", "plain", "static", "cover"]

MIN_PATCH_SIZE, MAX_PATCH_SIZE = 12, 512


def _has_patches(look: "AugmentSettings", job: Situation) -> bool:
    in_patches = look.layout in ("oriented", "plain") if look.layout else not job.only_grains
    return in_patches or (job.isotropic and not job.only_grains)


_IN_PATCHES = Condition(_has_patches, "unless the --layout is oriented or plain")
_ISOTROPIC = Condition(lambda _, job: job.isotropic, "without --isotropic")
_COMPRESSED = Condition(lambda look, _: look.compress, "with --no-compress")


@dataclass(frozen=True, kw_only=True)
class AugmentSettings:
    """How a texture is added to a photo.

    Attributes
    ----------
    alpha
        From 0 to 1, how strong the texture is: 0.04 barely shows, and 0.2 is bold.
    layout
        How the texture fills the photo: in patches that turn with the photo's structures, in
        plain patches, static as it is, or scaled to cover it. If not given: oriented, or static
        for a built-in grain.
    scale
        Enlarges the textures by this factor.
    patch_size
        Pixels along a patch. Larger keeps more of the texture's structure; smaller follows
        tighter curves. Picked from the texture and the scale if not given.
    isotropic_alpha
        The strength of the isotropic texture. The same as alpha if not given.
    sharpness
        The k of the smooth maximum. Lower lets the texture add to the photo's own detail;
        at 500 only the stronger of the two shows.
    compress
        Dim highlights and lift shadows first, so that the texture has room in them.
    highlights
        Two lightnesses from 0 to 1: a region above the lower is compressed if it passes the higher.
    shadows
        Likewise: a region below the higher is compressed if it passes the lower.
    seed
        Picks another arrangement of patches.
    """

    alpha: float = 0.1
    layout: Layout | None = None
    scale: float = 1
    patch_size: int | None = setting(None, _IN_PATCHES)
    isotropic_alpha: float | None = setting(None, _ISOTROPIC)
    sharpness: float = SHARPNESS
    compress: bool = True
    highlights: tuple[float, float] = setting((0.82, 0.96), _COMPRESSED)
    shadows: tuple[float, float] = setting((0.04, 0.18), _COMPRESSED)
    seed: int = setting(0, _IN_PATCHES)

    def __post_init__(self) -> None:
        check_number("alpha", self.alpha, 0, 1)
        _check_look(self.layout, self.scale)
        if self.patch_size is not None:
            check_number("patch_size", self.patch_size, MIN_PATCH_SIZE, MAX_PATCH_SIZE, whole=True)
        if self.isotropic_alpha is not None:
            check_number("isotropic_alpha", self.isotropic_alpha, 0, 1)
        check_number("sharpness", self.sharpness, 0.1, 10_000)
        check_choice("compress", self.compress, (True, False))
        for name in ("highlights", "shadows"):
            pair = sorted(checked_array(name, getattr(self, name), (2,)).tolist())
            for value in pair:
                check_number(f"each of {name}", value, 0, 1)
            object.__setattr__(self, name, tuple(pair))
        if self.shadows[1] > self.highlights[0]:
            raise SettingsError(
                f"shadows must end below highlights, but reach {self.shadows[1]:g} "
                f"where those start at {self.highlights[0]:g}"
            )
        check_number("seed", self.seed, whole=True)
        make_plain(self)


@dataclass(frozen=True, eq=False)
class TextureRegion:
    """A part of the photo with a look of its own. What is None is as in the rest of the photo.

    `mask` has the photo's shape. It applies where it is opaque, or if it has no transparency,
    where it is white; greys blend. `grab_cut` makes one.
    """

    mask: Picture
    _: KW_ONLY
    texture: Picture | None = None
    alpha: float | None = None
    layout: Layout | None = None
    scale: float | None = None

    def __post_init__(self) -> None:
        if self.alpha is not None:
            check_number("a region's alpha", self.alpha, 0, 1)
        _check_look(self.layout, 1 if self.scale is None else self.scale)


def _check_look(layout: Layout | None, scale: float) -> None:
    if layout is not None:
        check_choice("layout", layout, get_args(Layout))
    check_number("scale", scale, MIN_TEXTURE_SCALE, MAX_TEXTURE_SCALE)
