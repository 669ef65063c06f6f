"""Styles that are a picture of the model itself."""

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Mask, Pixels
from realtime_style.core.errors import InputError
from realtime_style.scene.scene import Scene
from realtime_style.styles.limits import MAX_EXEMPLAR_SIZE
from realtime_style.styles.paintings.fitting import check_same_model, check_textured, checked_uvs
from realtime_style.styles.paintings.template import View
from realtime_style.styles.style import Style

_SHAPE_TOLERANCE = 0.01
_FAINT = 10  # paint this many times clearer than the most solid is the edge of a soft brush


class Painting(Style):
    """A painting over `view`, or on the unwrap if that is None."""

    def __init__(self, name: str, pixels: Pixels, view: View | None) -> None:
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

    def has_paint(self) -> Mask:
        alpha = self.pixels[..., 3]
        return np.asarray(alpha > alpha.max() // _FAINT)

    def uvs_of(self, scene: Scene) -> list[Floats]:
        return checked_uvs(scene, f"{self.name} is painted on the unwrap")

    def _fit(self, scene: Scene) -> None:
        if self.view is None:
            self.uvs_of(scene)
        else:
            check_same_model(self.name, self.view, scene)

    def _picture(self) -> Image.Image:
        return Image.fromarray(self.pixels)


class OwnTextures(Style):
    """The colour textures of whichever model it is put on."""

    def __repr__(self) -> str:
        return "<Style: the model's own textures>"

    def _fit(self, scene: Scene) -> None:
        check_textured(scene)

    def _picture(self) -> None:
        return None
