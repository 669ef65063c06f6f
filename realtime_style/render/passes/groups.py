"""Running passes for each group of a frame, with the stencil buffer telling their pixels apart.

A group's meshes write its number there as they are drawn, so no shader knows of groups.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext

from realtime_style.gpu.device import Depth, Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uploads import Cached, LastResult
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.guides.raster import DEPTH_ONLY, rasterize
from realtime_style.render.guides.target import MeshTarget
from realtime_style.render.passes.base import FrameInputs
from realtime_style.scene.shot import Shot

_BATCH = 255  # The stencil buffer tells this many groups apart at once.


class GroupResults(Owner):
    """A `LastResult` for each group, so that the groups of a frame do not evict each other's."""

    def __init__(self, device: Device) -> None:
        super().__init__(device.ctx)
        self._device, self._results = device, dict[int, LastResult]()

    def get(self, key: object, build: Callable[[Owner], Cached]) -> Cached:
        if (group := self._device.stencil) not in self._results:
            self._results[group] = self.keep(LastResult(self.ctx))
        return self._results[group].get(key, build)


class GroupedTarget(MeshTarget):
    """The meshes of all groups, as the target of the passes that run once for a frame."""

    def __init__(self, groups: Sequence[FrameInputs]) -> None:
        super().__init__([draw for group in groups for draw in group.guidance.target.draws or ()])
        self._groups = groups

    def draw_normals(self, buffers: FrameBuffers, shot: Shot) -> None:
        for group in each_group(buffers, self._groups):
            group.guidance.target.draw_normals(buffers, group.shot)


def keeping_apart(
    buffers: FrameBuffers, groups: Sequence[FrameInputs]
) -> AbstractContextManager[None]:
    """A block that may use the stencil buffer, whose state is saved once for all its passes."""
    stencilling = buffers.device.stencilling
    return stencilling(buffers.guides.depth_target) if len(groups) > 1 else nullcontext()


def each_group(
    buffers: FrameBuffers, groups: Sequence[FrameInputs], *, surfaces: bool = False
) -> Iterator[FrameInputs]:
    """Yield each group. Until the next, a pass that tests depth draws only on that group's pixels.

    With `surfaces`, the caller is about to draw the groups' meshes, which decides those pixels.
    """
    if len(groups) < 2:
        yield from groups
        return
    device, guides = buffers.device, buffers.guides
    with keeping_apart(buffers, groups):
        for index, group in enumerate(groups):
            batch, place = divmod(index, _BATCH)
            if not surfaces and guides.stencilled_batch != batch:
                _mark(buffers, groups, batch)
                guides.stencilled_batch = batch
            device.stencil, device.stencil_patches = place + 1, group.shot.patches
            yield group
        if surfaces:
            guides.stencilled_batch = 0 if len(groups) <= _BATCH else None


def _mark(buffers: FrameBuffers, groups: Sequence[FrameInputs], batch: int) -> None:
    """Write the stencil buffer for one batch, by drawing the meshes again where they show."""
    device, guides = buffers.device, buffers.guides
    # The first group is drawn last, so that it wins a tie in depth here as it does in the guides.
    for index, group in reversed(list(enumerate(groups))):
        device.stencil = index % _BATCH + 1 if index // _BATCH == batch else 0
        device.begin_pass("mark groups", guides.depth_target, depth=Depth.MARK)
        rasterize(guides, group.guidance.target.require_draws(), group.shot, DEPTH_ONLY)
