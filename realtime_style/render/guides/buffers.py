"""The guide textures of a frame, and reading them back as arrays."""

from dataclasses import dataclass
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Rect, Size
from realtime_style.gpu.device import FULLSCREEN, Depth, Device, Shader
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.styles.baked import TAGS


@dataclass(frozen=True)
class EdgeRule:
    """The rule by which antialiasing finds edges; see shaders/render/passes/edges.glsl."""

    # A larger jump in the words' xy is an edge. The default is 0.3 of a normal, about 17 degrees.
    # A smooth surface turns that fast only where its radius is under four pixels.
    crease: int = 614
    by_depth: bool = False  # The jump is measured in the depth instead.
    last_tag: int = TAGS  # Higher tags count as this one.


NORMAL_EDGES = EdgeRule()
# In a picture only the mask's edge is antialiased, since all its other edges are painted.
MASK_EDGES = EdgeRule(crease=8192, last_tag=1)


def unpack_xy(words: Ints) -> Ints:
    """The two 12-bit fields of guide or field words."""
    return np.stack([words >> 8 & 4095, words >> 20], axis=-1).astype(np.int32)


class GuideBuffers(Owner):
    """The guide textures of a frame.

    `words` holds each pixel's lookup in the exemplar, which for a sphere is its normal, and a tag
    for its segment. `depth` lets later passes skip the background. `scratch` holds the anchors of
    stable motion until the vote is done, and is then free for any pass. With `many_objects`, a
    further texture tells apart the segments that share a tag.
    """

    def __init__(self, device: Device, size: Size, *, many_objects: bool) -> None:
        super().__init__(device.ctx)
        self.device = device
        self.size = size
        self.edges = NORMAL_EDGES
        self.many_objects = many_objects
        self.stencilled_batch: int | None = None  # See render/passes/groups.py.
        self.complete = True  # It is False if a material has drawn surfaces without their words.
        # If this is known, the depth, the words and the field are clear outside it.
        self.drawn_region: Rect | None = None
        self._cleared: set[object] = set()
        with self.building():
            self.depth = self.depth_texture(size)
            self.words = self.texture(size, 1, "u4")
            self.scratch = self.texture(size, 1, "u4")
            self._banks = self.texture(size, 1, "u2") if many_objects else self.words
            self.textures = (self.words, self._banks) if many_objects else (self.words,)
            self.depth_target = self.framebuffer(depth=self.depth)
            self._target = self.framebuffer(*self.textures, depth=self.depth)
            self._anchored_target = self.framebuffer(*self.textures, self.scratch, depth=self.depth)
        self.inputs: dict[str, Any] = {  # for the shaders that read the guides
            "guide": self.words,
            "banks": self._banks,
            "depths": self.depth,
            "last_pixel": (size[0] - 1, size[1] - 1),
            "texel": (1 / size[0], 1 / size[1]),
        }

    def shader(self, fragment: str, vertex: str = FULLSCREEN, /, **defines: int | str) -> Shader:
        """A shader that reads or writes these guides."""
        return self.device.shader(fragment, vertex, MANY_OBJECTS=self.many_objects, **defines)

    def restart(self, *textures: moderngl.Texture) -> None:
        """Have `textures`, or all that groups share, cleared by the next pass that draws them."""
        self._cleared = self._cleared.difference(textures) if textures else set()
        self.complete |= not textures

    def needs_clearing(self, texture: object) -> bool:
        """True for the first pass that asks since `restart`, which must then clear `texture`."""
        first = texture not in self._cleared
        self._cleared.add(texture)
        return first

    def skip_clearing(self, *textures: object) -> None:
        """Have no pass clear `textures` until the next `restart`."""
        self._cleared.update(textures)

    def begin_surfaces(self, name: str, target: moderngl.Framebuffer) -> None:
        """Begin a pass that draws surfaces and writes their depth, among those of other groups."""
        self.device.begin_pass(name, target, depth=Depth.WRITE)
        self.drawn_region = None
        if self.needs_clearing(self.depth):
            self.device.clear_depth()
            self.stencilled_batch = None

    def begin(self, *, anchored: bool, edges: EdgeRule = NORMAL_EDGES) -> None:
        """Make the guides the target of `begin_surfaces`."""
        self.begin_with(self._anchored_target if anchored else self._target, "guides", edges)

    def begin_with(
        self, target: moderngl.Framebuffer, name: str, edges: EdgeRule = NORMAL_EDGES
    ) -> None:
        """As `begin`, with a target that holds the guides among other textures."""
        self.edges = edges
        self.begin_surfaces(name, target)
        # Colour has its background already, and anchors are read only on the model.
        words = [t for t in target.color_attachments if t.dtype[0] == "u" and t is not self.scratch]
        self.device.clear_colour(target, (0, 0, 0, 0), list(filter(self.needs_clearing, words)))

    def begin_again(self) -> None:
        """Begin a pass that gives surfaces new guide words, which must hold normals."""
        if self.device.stencil:  # The other groups' pixels must stay.
            self.edges = NORMAL_EDGES
            self.device.begin_pass("guides", self._target, depth=Depth.VISIBLE)
        else:
            self.restart(self.depth, *self.textures)
            self.begin(anchored=False)

    def read_mask(self) -> Array:
        return read_texture(self.words)[..., 0].astype(bool)

    def read_normals(self) -> Floats:
        words = read_texture(self.words)[..., 0]
        xy = unpack_xy(words).astype(np.float32) / 2048 - 1
        z = np.sqrt(np.maximum(1 - xy[..., 0] ** 2 - xy[..., 1] ** 2, 0))
        return np.where(words[..., None] != 0, np.dstack([xy, z]), 0)

    def read_segments(self) -> Ints:
        ids = (read_texture(self.words)[..., 0] & TAGS).astype(np.int32) - 1
        if self.many_objects:
            ids += read_texture(self._banks)[..., 0].astype(np.int32) * TAGS
        return ids
