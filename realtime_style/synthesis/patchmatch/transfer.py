"""Algorithm 1 of the energy-transfer paper: a photo takes on a painting's colours and strokes."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count, cycle
from typing import Self

import moderngl
import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Pixels
from realtime_style.core.checks import check_choice, or_default
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.gpu.compute import Kernels, open_engine
from realtime_style.gpu.context import check_fits, max_frame_side
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.synthesis.patchmatch.level import Level
from realtime_style.synthesis.patchmatch.pyramid import Pair, PatchPyramid, TexelFormat
from realtime_style.synthesis.patchmatch.result import Energy, PatchResult
from realtime_style.synthesis.patchmatch.settings import TransferSettings, check_holds_patch

OnIteration = Callable[[Energy], object]

_SEARCH_STEPS = 3  # in an iteration
_EVEN = 10  # A patch grows while the photo's colour in it deviates by at most this many levels.

_SURROUNDINGS = 8  # Equal intensities are ranked by the mean over this many pixels across.

_CELLS = (6, 12, 24, 48)  # bucket widths: smooth patches have many near matches, rough ones few


@dataclass(frozen=True)
class TransferInputs:
    """The loaded pictures. `painting` has an alpha of 0 or 255; `reference` is it, shrunk."""

    photo: Pixels
    painting: Pixels
    reference: Pixels

    @classmethod
    def load(cls, photo: Picture, painting: Picture, settings: TransferSettings) -> Self:
        target, source = picture_pixels(photo, "photo"), picture_pixels(painting, "painting")
        name = name_of(painting, "the painting")
        check_holds_patch(name, size_of(source), settings.patch_size)
        # Faint pixels become clear, so that resizing does not mix their colours in.
        source[..., 3] = np.where(source[..., 3] >= 128, 255, 0)
        reference = _shrunk(source, settings.working_size)
        if reference[..., 3].max() < 128:
            raise InputError(f"{name}: no pixel is opaque")
        if not target[..., 3].any():
            raise InputError(f"{name_of(photo, 'the photo')}: every pixel is transparent")
        return cls(target, source, reference)


class Hints(Owner):
    """Suggests matches from a hash table of the source's patches, by what they look like.

    A small patch's best match may lie anywhere, and random search alone would rarely come upon it.
    `core` is the radius of the smallest patch.
    """

    def __init__(self, level: Level, core: int) -> None:
        super().__init__(level.ctx)
        self._level, self._core, self._cells = level, core, cycle(_CELLS)
        empty = np.zeros((*level.pair.source_size[::-1], 1), np.uint32)
        with self.building():
            self._buckets, self._spare = (self.picture(empty, "u4") for _ in range(2))
            self._hints = self.texture(level.size, 2, "u4")

    def update(self) -> moderngl.Texture:
        """Rehash the source's patches, and return a texture of two candidate matches a pixel."""
        level, taps = self._level, (2 * self._core + 1) ** 2
        self._buckets, self._spare = self._spare, self._buckets
        inputs = {
            **level.inputs,
            "core": self._core,
            "cell": next(self._cells),
            "salt": level.salt(),
        }
        level.kernel("synthesis/patchmatch/sort.comp").run(
            level.pair.source_size, [self._buckets, self._spare], inputs, fetches=taps
        )
        level.kernel("synthesis/patchmatch/hint.comp").run(
            level.size,
            [self._hints],
            inputs,
            fetches=2 * taps,
            canvas=level.canvas,
            buckets=self._buckets,
        )
        return self._hints


def transfer(
    photo: Picture,
    painting: Picture,
    settings: TransferSettings | None = None,
    *,
    adjust_intensity: bool = False,
    device: int | None = None,
    on_iteration: OnIteration | None = None,
) -> PatchResult:
    """Repaint `photo` with patches of `painting`. Each is a path, a Pillow image or an array.

    `adjust_intensity` first gives the photo the painting's range of light and dark.
    `on_iteration` is called with each entry of the result's `energies`, and cancels by raising.
    """
    settings = or_default(settings, TransferSettings)
    check_choice("adjust_intensity", adjust_intensity, (True, False))
    inputs = TransferInputs.load(photo, painting, settings)
    with open_engine("transfer", device) as kernels:
        return transfer_with(kernels, inputs, settings, adjust_intensity, on_iteration)


def transfer_with(
    kernels: Kernels,
    inputs: TransferInputs,
    settings: TransferSettings,
    adjust: bool,
    on_iteration: OnIteration | None,
) -> PatchResult:
    """`transfer` on loaded inputs, in a context that is already open."""
    photo, reference = inputs.photo, inputs.reference
    if adjust:
        photo = match_intensity(photo, reference)
    target = _shrunk(photo, settings.working_size)
    if settings.enlarge:
        check_fits(kernels.ctx, size_of(photo))
    energies: list[Energy] = []

    def record(energy: Energy) -> None:
        energies.append(energy)
        if on_iteration:
            on_iteration(energy)

    with Owner(kernels.ctx).scope() as owner:
        pyramid = owner.keep(_pyramid(kernels, reference, target, settings.patch_size // 2))
        pyramid.grow(settings.pyramid_levels, settings.patch_size)
        level = None
        for pair in reversed(pyramid.pairs):
            coarser, level = level, _level(owner, kernels, pair, settings)
            level.start(coarser)
            level.vote(photo=1, patches=settings.alpha if coarser else 0)
            # Coarse levels get no hints: runs of matches that propagate there become the strokes.
            hints = None if pair.level else owner.keep(Hints(level, settings.patch_size // 2))
            _minimize(level, hints, settings, record)
        assert level is not None
        if settings.enlarge and target is not photo:
            pixels = _enlarged(owner, level, photo, inputs.painting, settings.alpha)
        else:
            pixels = np.dstack([np.rint(level.read_canvas()[..., :3]), target[..., 3]])
        matches = np.where(target[..., 3:] > 0, level.read_matches(), np.int32(-1))
    return PatchResult(np.ascontiguousarray(pixels, np.uint8), matches, tuple(energies))


def _minimize(
    level: Level, hints: Hints | None, settings: TransferSettings, record: Callable[[Energy], None]
) -> None:
    """Search and vote until the energy stops falling. Iteration 0 is the starting state."""
    before = np.inf
    for iteration in count():
        terms = level.measure()
        energy = terms.photo + settings.alpha * terms.patches  # Eq. 1
        record(Energy(level.pair.level, iteration, energy))
        if energy >= before * (1 - settings.tolerance):
            return
        before = energy
        for _ in range(_SEARCH_STEPS):
            level.search(hints=hints.update() if hints else None)
        level.vote(photo=1, patches=settings.alpha)


def _pyramid(kernels: Kernels, reference: Pixels, target: Pixels, radius: int) -> PatchPyramid:
    usable, shown = reference[..., 3] >= 128, target[..., 3] > 0
    format = TexelFormat(masked=not (usable.all() and shown.all()))
    words = format.pack(reference[..., :3], usable), format.pack(target[..., :3], shown)
    return PatchPyramid(kernels, format, *words, radius)


def _level(owner: Owner, kernels: Kernels, pair: Pair, settings: TransferSettings) -> Level:
    radius, radii = settings.patch_size // 2, None
    if settings.adaptive:
        largest = max(min(settings.max_patch_size, min(pair.source_size) // 2) // 2, radius)
        radii = owner.texture(pair.target_size, 2, "f4")
        kernels.get("synthesis/patchmatch/radii.comp", **pair.format.defines).run(
            pair.target_size,
            [radii],
            fetches=(2 * largest + 1) ** 2,
            target=pair.target,
            target_size=pair.target_size,
            smallest=radius,
            largest=largest,
            tolerance=_EVEN**2,
        )
        radius = largest
    return owner.keep(Level(kernels, pair, radius, settings.seed, radii=radii))


def _enlarged(owner: Owner, level: Level, photo: Pixels, painting: Pixels, alpha: float) -> Pixels:
    """The result at the photo's size, voted from the matches at the working size."""
    size, limit = size_of(photo), max_frame_side(owner.ctx)
    # Beyond twice its own size, the texture's filter enlarges the painting as well.
    scale = min(size[0] / level.size[0], 2 * painting.shape[1] / level.pair.source_size[0])
    wanted = [min(round(side * scale), limit) for side in level.pair.source_size]
    resized = Image.fromarray(painting).convert("RGBa").resize(wanted, Image.Resampling.LANCZOS)
    paint = owner.picture(np.asarray(resized)[::-1])
    paint.filter = moderngl.LINEAR, moderngl.LINEAR
    result = owner.texture(size, 4)
    level.kernel("synthesis/patchmatch/enlarge.comp").run(
        size,
        [result],
        level.inputs,
        fetches=3 * (2 * level.radius + 2) ** 2,
        photo=owner.picture(photo[::-1]),
        painting=paint,
        to_target=(level.size[0] / size[0], level.size[1] / size[1]),
        alpha=alpha,
    )
    return read_texture(result)[::-1]


def _shrunk(pixels: Pixels, short_side: int) -> Pixels:
    """`pixels` shrunk to `short_side`, or the same array if it is no larger."""
    width, height = size_of(pixels)
    if not 0 < short_side < min(width, height):
        return pixels
    scale = short_side / min(width, height)
    size = round(width * scale), round(height * scale)
    return np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.LANCZOS))


def match_intensity(photo: Pixels, painting: Pixels) -> Pixels:
    """Section 4.2: `photo` with the painting's histogram of HSV values, ignoring clear pixels."""
    values, shown = photo[..., :3].max(axis=-1), photo[..., 3] > 0
    wanted = np.sort(painting[..., :3].max(axis=-1)[painting[..., 3] >= 128])
    order = np.argsort(_rank_keys(values)[shown], kind="stable")
    ranked = np.empty(len(order), np.uint8)
    ranks = np.arange(len(order), dtype=np.int64)
    ranked[order] = wanted[ranks * len(wanted) // len(order)]  # Eq. 8
    new_values = values.copy()
    new_values[shown] = ranked

    # Hue and saturation stay if all three channels are scaled alike. Black turns grey.
    adjusted, gain = photo.copy(), new_values / np.maximum(values, 1, dtype=np.float32)
    for channel in range(3):
        adjusted[..., channel] = np.where(values, np.rint(photo[..., channel] * gain), new_values)
    return adjusted


def _rank_keys(values: Pixels) -> Array:
    """Sort keys that break ties by the local mean. Ties broken by row would stripe a sky."""
    image = Image.fromarray(values.astype(np.float32))
    around = image.reduce(_SURROUNDINGS).resize(image.size, Image.Resampling.BILINEAR)
    lead = ((np.asarray(around) - values) * 32 + 128).clip(0, 255)
    return np.asarray(values.astype(np.uint16) << 8 | lead.astype(np.uint16))
