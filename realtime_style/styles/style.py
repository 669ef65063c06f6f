"""What every style has."""

from abc import ABC, abstractmethod
from typing import Self, cast

from PIL import Image

from realtime_style.core.applicability import Situation, StyleKind
from realtime_style.files.tracking import LoadedFromFiles
from realtime_style.scene.scene import Scene, contents_of


class Style(LoadedFromFiles, ABC):
    """An exemplar, made by `load_style` or `mix_styles`. It needs no GL context.

    `circle` is a sphere's centre x, centre y and radius, in pixels from the image's top left.
    It is None for a painting of a model.
    """

    circle: tuple[float, float, float] | None = None
    _pixel_art = False  # unless the settings say otherwise

    def __new__(cls, *_: object, **__: object) -> Self:
        """Calling `Style` itself makes a sphere, which programs may rely on."""
        from realtime_style.styles.spheres.style import Sphere  # which imports this

        return cast(Self, super().__new__(Sphere if cls is Style else cls))

    def _situation(self, scene: Scene | None = None) -> Situation:
        white = scene is not None and contents_of(scene).is_white
        kind: StyleKind = "painting" if self.circle is None else "sphere"
        return Situation(style=kind, pixel_style=self._pixel_art, white_model=white)

    @abstractmethod
    def _picture(self) -> Image.Image | None:
        """What stands for the style in a gallery, if it has a picture of its own."""

    def _fit(self, scene: Scene) -> None:
        """Raise if this cannot be put on `scene`."""

    def _prepare(self) -> None:
        """Do now the slow work that the first frame would otherwise do, on any thread."""
