"""The matches and the colours at one level of a pyramid, and the passes that improve them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any, NamedTuple

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Size, random_stream
from realtime_style.gpu.compute import GROUP, Kernel, Kernels
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.gpu.shaders import Defines
from realtime_style.synthesis.patchmatch.pyramid import Pair

_JUMPS = (1, 2, 1, 4)  # All pixels step at once, so a match needs long jumps to travel.
_CANDIDATES = 6
_BLOCK = 8  # as in sum.comp


@dataclass(frozen=True)
class Penalty:
    """A cost that is added to each match's patch distance: a GLSL file, with its inputs."""

    glsl: str = "synthesis/patchmatch/no_penalty.glsl"
    inputs: Mapping[str, Any] = field(default_factory=dict)
    defines: Defines = field(default_factory=dict)


NO_PENALTY = Penalty()


class Terms(NamedTuple):
    """The parts of the energy, unweighted, each summed over `pixels`."""

    photo: float
    patches: float
    penalty: float
    pixels: float


class Level(Owner):
    """PatchMatch at one size: each target pixel's match, and the canvas that they vote for.

    Every pass reads one of two textures and writes the other, so none has a race. Patches have
    `radius`, unless `radii` gives each its own, up to that. With `crease`, the target holds guide
    words in place of colours, and a patch ends where those differ by more than that.
    """

    def __init__(
        self,
        kernels: Kernels,
        pair: Pair,
        radius: int,
        seed: int,
        *,
        radii: moderngl.Texture | None = None,
        crease: int | None = None,
    ) -> None:
        super().__init__(kernels.ctx)
        self.kernels, self.pair, self.radius = kernels, pair, radius
        self._radii, self._crease, self._votes, self._steps = radii, crease, 0, 0
        self._random = random_stream(seed, pair.level)
        size = self.size = pair.target_size
        with self.building():
            self.matches, self._spare_matches = (self.texture(size, 1, "u4") for _ in range(2))
            self.canvas, self._spare_canvas = (self.texture(size, 4, "f4") for _ in range(2))
            self._changed = self.picture(np.zeros((*_odd(_blocks(size, GROUP))[::-1], 1)), "u4")
            self._sums = [self.texture(_odd(_blocks(size, _BLOCK)), 4, "f4") for _ in range(2)]
            self._total = self.texture((3, 3), 4, "f4")

    @property
    def inputs(self) -> dict[str, Any]:
        """The uniforms of patches.glsl."""
        pair = self.pair
        return {
            "source": pair.source,
            "target": pair.target,
            "source_size": pair.source_size,
            "target_size": pair.target_size,
            "fallbacks": pair.fallbacks,
            "level": pair.level,
            "radius": self.radius,
            "radii": self._radii,
            "crease": self._crease,
            "matches": self.matches,
        }

    def kernel(self, name: str, **defines: int | str) -> Kernel:
        """Compile a shader that includes patches.glsl for this level's format."""
        options = {"ADAPTIVE": self._radii is not None, "CREASES": self._crease is not None}
        return self.kernels.get(name, **self.pair.format.defines, **options, **defines)

    def start(self, earlier: "Level | None") -> None:
        """Start from the matches of a level of this or half this size, or else at random."""
        self.kernel("synthesis/patchmatch/start.comp").run(
            self.size,
            [self._spare_matches],
            self.inputs,
            earlier=(earlier or self).matches,
            earlier_size=(earlier or self).size,
            doubling=earlier.pair.level - self.pair.level if earlier else -1,
            salt=self.salt(),
        )
        self.matches, self._spare_matches = self._spare_matches, self.matches

    def search(
        self,
        penalty: Penalty = NO_PENALTY,
        *,
        hints: moderngl.Texture | None = None,
        reach: float = math.inf,
        skip_settled: bool = False,
    ) -> None:
        """Run one PatchMatch step. `skip_settled` skips tiles that the last vote hardly changed."""
        self._measuring("synthesis/patchmatch/search.comp", penalty, HINTED=hints is not None).run(
            self.size,
            [self._spare_matches],
            self._distance_inputs(penalty),
            fetches=self._taps * self.pair.format.layers * (_CANDIDATES + 2),
            hints=hints,
            jump=_JUMPS[self._steps % len(_JUMPS)],
            reach=math.log2(min(reach, max(self.pair.source_size))),
            changed=self._changed,
            since=self._votes if skip_settled and self._votes > 1 else 0,
            salt=self.salt(),
        )
        self.matches, self._spare_matches = self._spare_matches, self.matches
        self._steps += 1

    def vote(self, *, photo: float = 0, patches: float = 1, visible: float = 0) -> None:
        """Repaint the canvas, weighting photo and patches. A change under `visible` is settled."""
        self._votes += 1
        self.kernel("synthesis/patchmatch/vote.comp").run(
            self.size,
            [self._spare_canvas, self._changed],
            self.inputs,
            fetches=3 * self._taps,
            canvas=self.canvas,
            photo_weight=photo,
            patch_weight=patches,
            visible=visible,
            # The first vote is compared with whatever a new texture holds, and must not count.
            number=self._votes if self._votes > 1 else 0,
        )
        self.canvas, self._spare_canvas = self._spare_canvas, self.canvas

    def measure(self, penalty: Penalty = NO_PENALTY) -> Terms:
        """Sum the energy on the GPU, and wait for the four numbers."""
        terms = self._spare_canvas
        self._measuring("synthesis/patchmatch/measure.comp", penalty).run(
            self.size,
            [terms],
            self._distance_inputs(penalty),
            fetches=self._taps * self.pair.format.layers * 3,
        )
        size, summing = self.size, self.kernels.get("synthesis/patchmatch/sum.comp")
        spares = cycle(self._sums)
        while terms is not self._total:
            blocks = _blocks(size, _BLOCK)
            sums = self._total if blocks == (1, 1) else next(spares)
            summing.run(blocks, [sums], fetches=_BLOCK**2, terms=terms, terms_size=size)
            terms, size = sums, blocks
        return Terms(*map(float, _rows(self._total)[0, 0]))

    def salt(self) -> int:
        """A new seed for the random numbers of one pass."""
        return int(self._random.integers(2**32))

    def read_matches(self) -> Ints:
        """The x and y of each pixel's match, as (h, w, 2)."""
        return _rows(self.matches).view("<u2").astype(np.int32)

    def read_canvas(self) -> Floats:
        """The canvas as (h, w, 4), from 0 to 255."""
        return _rows(self.canvas)

    @property
    def _taps(self) -> int:
        return (2 * self.radius + 1) ** 2

    def _measuring(self, name: str, penalty: Penalty, **more: int) -> Kernel:
        """Compile a shader that includes distance.glsl and a penalty."""
        chosen = {**penalty.defines, **more, "PENALTY": penalty.glsl}
        return self.kernel(name, ALPHA=self.pair.format.alpha, **chosen)

    def _distance_inputs(self, penalty: Penalty) -> dict[str, Any]:
        own = {**self.inputs, **self.pair.format.inputs, "canvas": self.canvas}
        return {**penalty.inputs, **own}


def _blocks(size: Size, side: int) -> Size:
    return -(-size[0] // side), -(-size[1] // side)


def _odd(size: Size) -> Size:
    """Round a size up to odd sides, as llvmpipe recompiles a shader for a power-of-two side."""
    return max(size[0] | 1, 3), max(size[1] | 1, 3)


def _rows(texture: moderngl.Texture) -> Array:
    """A texture's rows, in the order that they were uploaded in."""
    return read_texture(texture)[::-1]
