"""Paint in each material's own colour."""

from realtime_style.gpu.device import Depth
from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.buffers import GuideBuffers
from realtime_style.render.guides.geometry import Geometry
from realtime_style.render.guides.raster import MeshPass, rasterize
from realtime_style.render.passes.canvas import Canvas
from realtime_style.scene.shot import Shot


class Tinter(Owner):
    """Draws the meshes again over the paint, so that their colours take no frame-sized texture."""

    def __init__(self, guides: GuideBuffers, canvas: Canvas) -> None:
        super().__init__(guides.ctx)
        self._guides, self._canvas = guides, canvas
        self._copy_target = self.framebuffer(guides.scratch, depth=guides.depth)

    def draw(self, geometry: Geometry, shot: Shot, amount: float) -> None:
        guides, canvas, device = self._guides, self._canvas, self._guides.device
        materials = [
            {"material_colour": it.mesh.material.colour, "colour_map": geometry.colour_map(it.mesh)}
            for it in geometry.meshes
        ]
        device.begin_pass("tint", self._copy_target, depth=Depth.COVERED, region=shot.region)
        device.shader("render/passes/copy_edges.frag").draw(picture=canvas.colour)
        device.begin_pass("tint", canvas.target, depth=Depth.VISIBLE)
        inputs = {"picture": guides.scratch, "tint": amount}
        rasterize(
            guides,
            geometry,
            shot,
            MeshPass("render/passes/tint.frag", {"TINT": 1}, inputs, materials),
        )
