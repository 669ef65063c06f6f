"""The steps of `augment`: lay out the textures, compress the photo's range, and mix them."""

import math
from functools import cached_property, partial

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, Size, random_stream
from realtime_style.files.images.pictures import size_of
from realtime_style.files.images.pixels import array_pixels
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import check_fits
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.photo.analysis import lab_of, resampled, scaled_size, size_within
from realtime_style.photo.augment.compression import compression
from realtime_style.photo.augment.layers import TextureInput, TextureLayer
from realtime_style.photo.augment.quilting import find_patches, quilt
from realtime_style.photo.augment.search import TextureExemplar
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.inputs import Reporter
from realtime_style.photo.orientation import Structure
from realtime_style.photo.stages import show_contrast, show_flow, show_patches
from realtime_style.synthesis.laplacian.exemplar import resized, without_seams
from realtime_style.synthesis.laplacian.mixer import Mixer, TextureBands, levels_for
from realtime_style.synthesis.patchmatch.result import OnProgress

_ANALYSED_PIXELS = 1_500_000  # the paper's constants are for photos of this size
_PATCH, _LEAST_PATCH = 32, 20
_LONGEST_EXEMPLAR = 3072

_LEVELS = 8  # at alpha 0.2, all the coarser ones together would add under half an 8-bit level
_LAYOUT_SHARE = 0.85  # Laying the textures out takes this share of the reported progress.
_EDGE = 4  # A pixel takes the texture's whole change once it is a quarter covered.


class TextureLayout:
    """Lays textures out over one photo, whose patches and orientations are found only once."""

    def __init__(self, photo: Pixels, settings: AugmentSettings) -> None:
        self.photo, self.size, self._settings = photo, size_of(photo), settings
        self.patches: dict[int, Ints] = {}  # by their side

    @cached_property
    def structure(self) -> Structure:
        return Structure.of(lab_of(self.photo, size_within(self.size, _ANALYSED_PIXELS)))

    @cached_property
    def orientations(self) -> Array:
        return self.structure.smoothed()

    def lay_out(
        self, texture: TextureInput, needed: Mask | None, on_progress: OnProgress
    ) -> Floats:
        """The texture's lightness at each pixel of the photo, or at least at each `needed` one."""
        if texture.layout in ("static", "cover"):
            return _static(texture.lightness, texture.scale, self.size)
        lightness, opaque = _scaled(texture)
        natural = _PATCH * max(texture.scale, 1)
        fitting = round(min(natural, max(min(lightness.shape) / 3, _LEAST_PATCH)))
        side, seed = int(self._settings.patch_size or fitting), self._settings.seed
        if side not in self.patches:
            self.patches[side] = find_patches(self.photo, side, random_stream(seed, 0))
        oriented = texture.layout == "oriented"
        return quilt(
            TextureExemplar(lightness, opaque, side, oriented=oriented),
            self.patches[side],
            side,
            random_stream(seed, 1),
            self.orientations if oriented else None,
            needed,
            on_progress,
        )


def add_textures(
    kernels: Kernels,
    photo: Pixels,
    layers: list[TextureLayer],
    settings: AugmentSettings,
    reporter: Reporter,
) -> Pixels:
    """The photo with its textures. Arrays and GL textures both keep the top row first."""
    size = size_of(photo)
    check_fits(kernels.ctx, size)
    scale = max((layer.texture.scale for layer in layers if layer.texture), default=1)
    count = max(min(levels_for(_LEVELS, scale), (max(size) - 1).bit_length()), 1)
    with Owner(kernels.ctx).scope() as owner:
        bands = owner.keep(TextureBands(kernels, size, count))
        _lay_textures(bands, TextureLayout(photo, settings), layers, reporter)
        reporter.progress(_LAYOUT_SHARE)
        edits = owner.picture(_edits(photo, layers, settings, reporter)[::-1], "f4")
        picture = owner.picture(photo[::-1])
        mixer = owner.keep(Mixer(kernels, size, count))
        mixer.run(picture, picture, bands, sharpness=settings.sharpness, edits=edits)
        result = read_texture(picture)[::-1]
    reporter.progress(1)
    return result


def _lay_textures(
    bands: TextureBands, layout: TextureLayout, layers: list[TextureLayer], reporter: Reporter
) -> None:
    def report(index: int, share: float) -> None:
        reporter.progress(_LAYOUT_SHARE * (index + share) / len(layers))

    laid: dict[TextureInput, Floats] = {}
    for index, layer in enumerate(layers):
        texture, shares = layer.texture, _shares(layer, layout, reporter)
        if texture is None or not layer.alpha:
            bands.lay(np.zeros(layout.size[::-1], np.float32), 0, shares=shares)
            continue
        if texture not in laid:
            needed = _needed(texture, layers)
            laid[texture] = layout.lay_out(texture, needed, partial(report, index))
        reporter.stage(f"texture{layer.label}", show_contrast, laid[texture])
        bands.lay(laid[texture], layer.alpha, texture.scale, shares)
        if all(later.texture is not texture for later in layers[index + 1 :]):
            del laid[texture]
    for index, (side, labels) in enumerate(layout.patches.items()):
        name = f"patches_{side}px" if index else "patches"
        reporter.stage(name, show_patches, layout.photo, labels)
    if any(layer.texture and layer.texture.layout == "oriented" for layer in layers):
        reporter.stage("orientation", lambda: show_flow(layout.orientations, layout.size))


def _shares(layer: TextureLayer, layout: TextureLayout, reporter: Reporter) -> Floats | None:
    """How much the layer covers each pixel, from 0 to 1, or None if it covers all."""
    if layer.by_coherence:
        shares = resampled(layout.structure.coherence(), layout.size).clip(0, 1)
        reporter.stage("coherence", array_pixels, shares)
        return shares
    if layer.shares is None:
        return None
    reporter.stage(f"mask{layer.label}", array_pixels, layer.shares)
    return layer.shares / np.float32(255)


def _needed(texture: TextureInput, layers: list[TextureLayer]) -> Mask | None:
    """The pixels at which some layer shows this texture, or None for all of them."""
    masks = [layer.shares for layer in layers if layer.texture is texture]
    if any(mask is None for mask in masks):
        return None
    return np.asarray(np.any(masks, axis=0))  # type: ignore[arg-type]


def _edits(
    photo: Pixels, layers: list[TextureLayer], settings: AugmentSettings, reporter: Reporter
) -> Floats:
    """The change of lightness and the share of texture for `Mixer.run`; both 0 where uncovered."""
    edits = np.zeros((*photo.shape[:2], 2), np.float32)
    shift, covered = np.moveaxis(edits, -1, 0)
    regions = [(layer.alpha, layer.shares) for layer in layers if layer.shares is not None]
    covered += not regions or any(layer.alpha for layer in layers if layer.shares is None)
    for alpha, shares in regions:
        covered += (bool(alpha) - covered) * (shares / np.float32(255))
    if settings.compress:
        shift += covered * compression(photo, settings, reporter)
    np.minimum(_EDGE * covered, 1, out=covered)
    return edits


def _scaled(texture: TextureInput) -> tuple[Floats, Mask]:
    """The texture at its scale. A very large one is cropped round the middle of what is opaque."""
    most = int(_LONGEST_EXEMPLAR / max(texture.scale, 1 / 4))
    part = []
    for axis in (1, 0):
        present = np.flatnonzero(texture.opaque.any(axis))
        centred = max(present[len(present) // 2] - most // 2, 0)
        start = centred if np.ptp(present) >= most else present[0]
        part.append(slice(start, start + most))
    lightness, opaque = texture.lightness[tuple(part)], texture.opaque[tuple(part)]
    size = scaled_size(size_of(lightness), texture.scale)
    cover = resampled(opaque.astype(np.float32), size)
    return resized(lightness, size), cover >= cover.max() / 2


def _static(lightness: Floats, scale: float, size: Size) -> Floats:
    """The texture at `scale`, cropped about its middle, and repeated where it is too small."""
    wanted = [math.ceil(side / scale - 1e-6) for side in size[::-1]]
    tiled = any(want > have for want, have in zip(wanted, lightness.shape, strict=True))
    if tiled:
        lightness = without_seams(lightness)
    lightness = _middle(lightness, wanted)
    scaled = resized(lightness, scaled_size(size_of(lightness), scale), tiled=tiled)
    scaled = _middle(scaled, list(size[::-1]))
    return np.pad(scaled, [(0, size[1] - len(scaled)), (0, size[0] - scaled.shape[1])], "wrap")


def _middle(values: Floats, shape: list[int]) -> Floats:
    top, left = (max(have - want, 0) // 2 for have, want in zip(values.shape, shape, strict=True))
    return values[top : top + shape[0], left : left + shape[1]]
