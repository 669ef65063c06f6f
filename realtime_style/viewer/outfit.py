"""A look with its files read, for one scene."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from realtime_style.core.errors import SettingsError
from realtime_style.core.paths import expanded
from realtime_style.core.resources import builtin_names, find_input
from realtime_style.files.images.background import parse_colour, picture_version
from realtime_style.files.images.stills import read_image
from realtime_style.jobs.presets import Preset, Source, with_paths
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.segments import SEGMENT_KINDS
from realtime_style.styles.loading import OWN_TEXTURES, UNWRAP
from realtime_style.styles.spheres.mix import _matching, mix_styles
from realtime_style.styles.style import Style
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture
from realtime_style.viewer.watch import Watch


@dataclass(frozen=True, eq=False)
class Outfit:
    """Segment styles stay in `look` while they match nothing, or while a painting is worn."""

    look: Preset  # with absolute paths; its settings mean nothing
    scene: Scene  # divided as the look says
    style: Style  # what is drawn: `base`, mixed with the segments' own
    base: Style
    assigned: dict[str, str]  # the source of each segment that has a style of its own
    spheres: dict[str, Style]  # by source
    watches: dict[str, Watch]  # by source

    @property
    def is_painting(self) -> bool:
        return self.base.circle is None

    def in_effect(self, settings: BlitSettings) -> Preset:
        """The look that gives the same picture on the command line."""
        styles = {} if self.is_painting else _matched(self.look.segment_styles, self.scene)
        return replace(self.look, segment_styles=styles, settings=settings)


def dress(
    scene: Scene,
    look: Preset,
    before: Outfit | None = None,
    *,
    stale: Collection[str] = (),
    whole: bool = False,
) -> Outfit:
    """Read what `look` names, but for what `before` holds and is not `stale`.

    With `whole`, every part of the look must apply, and its background and grain must be readable.
    """
    if whole:
        check_background(look.settings.background)
        if look.settings.grain is not None:
            read_texture_picture(look.settings.grain)
    for source in (look.style, *look.segment_styles.values()):
        if source != OWN_TEXTURES and (before is None or source not in before.watches):
            find_input(source, "styles")  # an error names it as it was given
    look = with_paths(replace(look, settings=BlitSettings()), _absolute)
    kept = {} if before is None else {k: it for k, it in before.watches.items() if k not in stale}
    # Before reading, so that a save meanwhile is noticed.
    watches = {it: kept.get(it) or Watch(Path(it)) for it in _files_of(look)}
    unread = watches.keys() - kept.keys()

    same_model = (
        before is not None and contents_of(before.scene).meshes is contents_of(scene).meshes
    )
    if not (before and same_model and before.look.segments == look.segments) or (
        look.segments in unread
    ):
        scene = scene.with_segments(look.segments)

    if (
        before
        and _base_of(before.look) == _base_of(look)
        and not {look.style, look.template} & unread
    ):
        base = before.base
    else:
        base = _loaded(_base_of(look))

    spheres = (
        {} if before is None else {k: it for k, it in before.spheres.items() if k not in unread}
    )
    styles = look.segment_styles
    if not whole:
        styles = {} if base.circle is None else _matched(styles, scene)
    spheres = {
        it: base if it == look.style else spheres.get(it) or _loaded(Preset(style=it))
        for it in dict.fromkeys(map(str, styles.values()))
    }
    for source, sphere in spheres.items():
        if sphere.circle is None:
            raise SettingsError(f"{source}: a segment's own style must be a painted sphere")
    chosen = {key: spheres[str(it)] for key, it in styles.items()}
    style = mix_styles(base, chosen) if chosen else base
    if whole:
        style._fit(scene)
    return Outfit(look, scene, style, base, assignments(styles, scene), spheres, watches)


def redress(scene: Scene, before: Outfit) -> Outfit:
    """`before` on another model. A label map belongs to its own file."""
    look = before.look
    if (
        look.segments not in SEGMENT_KINDS
        and contents_of(scene).name != contents_of(before.scene).name
    ):
        look = replace(look, segments="object", segment_styles={})
    return dress(scene, look, before)


def assignments(styles: Mapping[str, Source], scene: Scene) -> dict[str, str]:
    """`styles`, with patterns and indices spelt out as the names that they match."""
    return {
        scene.segments[index]: str(source)
        for key, source in _matched(styles, scene).items()
        for index in _matching(key, scene.segments, contents_of(scene).name)
    }


def _matched(styles: Mapping[str, Source], scene: Scene) -> dict[str, Source]:
    def matches(key: str) -> bool:
        try:
            return bool(_matching(key, scene.segments, contents_of(scene).name))
        except SettingsError:
            return False

    return {key: source for key, source in styles.items() if matches(key)}


def _base_of(look: Preset) -> Preset:
    return Preset(style=look.style, circle=look.circle, template=look.template)


def _loaded(look: Preset) -> Style:
    style = look.load_style()
    style._prepare()
    return style


def _files_of(look: Preset) -> set[str]:
    named = {look.style, look.template, look.segments, *look.segment_styles.values()}
    words = {None, OWN_TEXTURES, UNWRAP, *SEGMENT_KINDS, *builtin_names("styles")}
    return set(map(str, named - words))


def _absolute(path: str) -> str:
    return str(expanded(path).absolute())


def check_background(background: str | None) -> None:
    if background is not None and parse_colour(background) is None:
        picture_version(background)
        read_image(expanded(background))
