"""Styles that are a picture of the model itself."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import size_of
from realtime_style.scene.mesh import absence_of, warn_of_absence
from realtime_style.scene.scene import Scene, as_loaded, contents_of
from realtime_style.scene.shot import Raster, Shot, fit_shot
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE
from realtime_style.styles.paintings.fitted import Fit
from realtime_style.styles.paintings.surface import ViewGuides
from realtime_style.styles.paintings.template import TemplateView, rest_bounds
from realtime_style.styles.paintings.unwrap import checked_uvs, fit_textures, fit_unwrap
from realtime_style.styles.paintings.view import fit_view
from realtime_style.styles.style import ModelStyle

DrawView = Callable[[Scene, Shot, Size], ViewGuides]

_SHAPE_TOLERANCE = 0.01
_MOST_MOVED = 0.05  # of the model's size, by which its box may differ from the template's
_FAINT = 10  # Alpha this many times below the highest is the edge of a soft brush, not paint.


class PaintingStyle(ModelStyle):
    """A style whose guide is the place of each surface point in a picture."""

    kind = "painting"

    @abstractmethod
    def fit(self, scene: Scene, draw_view: DrawView) -> Fit:
        """Fit it to a scene that has passed `check_fits`. `draw_view` rasterizes a scene."""


class Painting(PaintingStyle):
    """A painting over `view`, or on the unwrap if that is None."""

    def __init__(self, name: str, pixels: Pixels, view: TemplateView | None) -> None:
        image = Image.fromarray(pixels)
        if view is not None:
            stretch = image.width * view.size[1] / (image.height * view.size[0])
            if abs(stretch - 1) > _SHAPE_TOLERANCE:
                raise InputError(
                    "{}: the picture is {}x{}, but its template was {}x{}; it may be scaled, "
                    "but not cropped".format(name, *image.size, *view.size)
                )
        image.thumbnail((MAX_EXEMPLAR_SIZE,) * 2, Image.Resampling.LANCZOS)
        self.name, self.pixels, self.view = name, np.asarray(image), view

    def __repr__(self) -> str:
        return f"<Style: {self.name}, painted {'over a view' if self.view else 'on the unwrap'}>"

    def picture(self) -> Image.Image:
        return Image.fromarray(self.pixels)

    def check_fits(self, scene: Scene) -> None:
        if self.view is None:
            self._uvs(scene)
            return
        moved = np.abs(rest_bounds(scene) - self.view.bounds).max()
        if moved > _MOST_MOVED * np.ptp(self.view.bounds, axis=0).max():
            raise InputError(
                f"{self.name} was painted over {self.view.model}, and {contents_of(scene).name} "
                "has another shape, place or up axis"
            )

    def fit(self, scene: Scene, draw_view: DrawView) -> Fit:
        alpha = self.pixels[..., 3]
        has_paint = alpha > alpha.max() // _FAINT
        if self.view is None:
            return fit_unwrap(self.name, self.pixels, has_paint, scene, self._uvs(scene))
        rest, size = as_loaded(scene), size_of(self.pixels)
        shot = fit_shot(self.view.camera(), rest, Raster(size, size, 1))
        return fit_view(self.name, self.pixels, has_paint, rest, shot, draw_view(rest, shot, size))

    def _uvs(self, scene: Scene) -> list[Floats]:
        return checked_uvs(scene, f"{self.name} is painted on the unwrap")


class OwnTextures(PaintingStyle):
    """The colour textures of whichever model it is put on."""

    def __repr__(self) -> str:
        return "<Style: the model's own textures>"

    def picture(self) -> None:
        return None

    def check_fits(self, scene: Scene) -> None:
        name, meshes = contents_of(scene).name, contents_of(scene).meshes
        materials = [mesh.material for mesh in meshes]
        if all(material.texture is None or material.uvs is None for material in materials):
            if absent := absence_of(meshes):
                cause = f"its {absent.kind} {absent.name} {absent.reason}"
            elif any(material.texture is not None for material in materials):
                cause = "it has a colour texture, but no UVs"
            else:
                cause = "it has no colour texture"
            raise InputError(
                f"{name}: {cause}; give its picture as the style: --style PICTURE --template unwrap"
            )
        warn_of_absence(name, meshes)

    def fit(self, scene: Scene, draw_view: DrawView) -> Fit:
        return fit_textures(scene)
