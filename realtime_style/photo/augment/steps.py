"""The steps of `augment`: lay out the textures, compress the photo's range, and mix them."""

import numpy as np

from realtime_style.core.arrays import Floats, Mask, Pixels
from realtime_style.files.images.pixels import array_pixels
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import check_fits
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.photo.analysis import resampled
from realtime_style.photo.augment.compression import dimming, select, show_selection
from realtime_style.photo.augment.layers import TextureInput, TextureLayer
from realtime_style.photo.augment.layout import TextureLayout, check_texture, scale_of
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.inputs import Reporter
from realtime_style.photo.stages import show_contrast, show_flow, show_patches
from realtime_style.synthesis.laplacian.exemplar import lightness_of
from realtime_style.synthesis.laplacian.mixer import Mixer, TextureBands, levels_for

LEVELS = 8  # at alpha 0.2, all the coarser ones together would add under half an 8-bit level

_LAYOUT_SHARE = 0.85  # of the work
_EDGE = 4  # a pixel takes all the mixed change once it is a quarter covered


class Augmentation:
    """One run of `augment`. Arrays and textures both keep the top row first."""

    def __init__(
        self,
        photo: Pixels,
        layers: list[TextureLayer],
        settings: AugmentSettings,
        reporter: Reporter,
    ) -> None:
        self._photo, self._layers, self._settings = photo, layers, settings
        self._layout = TextureLayout(photo, settings)
        self._reporter = reporter
        self._textures = list(dict.fromkeys(layer.texture for layer in layers if layer.texture))
        for texture in self._textures:
            check_texture(texture)

    def run(self, kernels: Kernels) -> Pixels:
        size = self._layout.size
        check_fits(kernels.ctx, size)
        scale = max((scale_of(texture, size) for texture in self._textures), default=1)
        count = max(min(levels_for(LEVELS, scale), (max(size) - 1).bit_length()), 1)
        with Owner(kernels.ctx).scope() as owner:
            bands = owner.keep(TextureBands(kernels, size, count))
            self._lay_textures(bands)
            self._reporter.progress(_LAYOUT_SHARE)
            edits = owner.picture(self._edits()[::-1], "f4")
            picture = owner.picture(self._photo[::-1])
            mixer = owner.keep(Mixer(kernels, size, count))
            mixer.run(picture, picture, bands, sharpness=self._settings.sharpness, edits=edits)
            result = read_texture(picture)[::-1]
        self._reporter.progress(1)
        return result

    def _lay_textures(self, bands: TextureBands) -> None:
        layout, laid = self._layout, dict[TextureInput, Floats]()
        for index, layer in enumerate(self._layers):
            texture, shares = layer.texture, self._shares(layer)
            if texture is None or not layer.alpha:
                bands.lay(np.zeros(self._photo.shape[:2], np.float32), 0, shares=shares)
                continue
            if texture not in laid:

                def report(share: float, index: int = index) -> None:
                    self._reporter.progress(_LAYOUT_SHARE * (index + share) / len(self._layers))

                laid[texture] = layout.lay_out(texture, self._needed(texture), report)
            self._reporter.stage(f"texture{layer.label}", show_contrast, laid[texture])
            bands.lay(laid[texture], layer.alpha, scale_of(texture, layout.size), shares)
            if all(later.texture is not texture for later in self._layers[index + 1 :]):
                del laid[texture]
        for index, (side, labels) in enumerate(layout.patches.items()):
            name = f"patches_{side}px" if index else "patches"
            self._reporter.stage(name, show_patches, self._photo, labels)
        if self._reporter.on_stage and any(
            texture.layout == "oriented" for texture in self._textures
        ):
            self._reporter.stage("orientation", show_flow, layout.orientations, layout.size)

    def _shares(self, layer: TextureLayer) -> Floats | None:
        """How much the layer covers each pixel, from 0 to 1, or None if it covers all."""
        if layer.by_coherence:
            shares = resampled(self._layout.structure.coherence(), self._layout.size).clip(0, 1)
            self._reporter.stage("coherence", array_pixels, shares)
            return shares
        if layer.shares is None:
            return None
        self._reporter.stage(f"mask{layer.label}", array_pixels, layer.shares)
        return layer.shares / np.float32(255)

    def _needed(self, texture: TextureInput) -> Mask | None:
        """The pixels at which some layer shows this texture, or None for all of them."""
        masks = [layer.shares for layer in self._layers if layer.texture is texture]
        if any(mask is None for mask in masks):
            return None
        return np.asarray(np.any(masks, axis=0))  # type: ignore[arg-type]

    def _edits(self) -> Floats:
        """The `edits` of `Mixer.run`. A pixel that no texture covers stays as it is."""
        edits = np.zeros((*self._photo.shape[:2], 2), np.float32)
        shift, covered = np.moveaxis(edits, -1, 0)
        regions = [
            (layer.alpha, layer.shares) for layer in self._layers if layer.shares is not None
        ]
        covered += not regions or any(layer.alpha for layer in self._layers if layer.shares is None)
        for alpha, shares in regions:
            covered += (bool(alpha) - covered) * (shares / np.float32(255))
        if self._settings.compress:
            shift += covered * self._compression()
        np.minimum(_EDGE * covered, 1, out=covered)
        return edits

    def _compression(self) -> Floats:
        """The change of lightness that dims the highlights and lifts the shadows."""
        lightness, seen = lightness_of(self._photo), self._photo[..., 3] > 0
        change, selections = np.zeros_like(lightness), []
        dark, dim = self._settings.shadows
        for sign, low, high in ((1, *self._settings.highlights), (-1, -dim, -dark)):
            values = np.where(seen, sign * lightness, np.float32(low))
            selected = select(values, low, high)
            change -= sign * dimming(values, low, selected)
            selections.append((selected, values > high))
        self._reporter.stage("selection", show_selection, self._photo, selections)
        return change
