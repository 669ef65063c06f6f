"""The `tint` setting: paint in each material's own colour."""

from realtime_style.gpu.device import Depth
from realtime_style.render.guides.raster import MeshShader, rasterize
from realtime_style.render.passes.base import FrameInputs, Pass


class TintPass(Pass):
    """Tints the paint by drawing the meshes over it, which needs no texture of their colours."""

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return frame.settings.tint > 0 and frame.guidance.target.geometry is not None

    def run(self, frame: FrameInputs) -> None:
        device, shot, geometry = self.device, frame.shot, frame.guidance.target.require_geometry()
        materials = [
            {"material_colour": mesh.material.colour, "colour_map": geometry.colour_map(mesh)}
            for mesh in (buffers.mesh for buffers in geometry.meshes)
        ]
        picture = self.buffers.copy_colour("tint", shot.region)
        device.begin_pass("tint", self.buffers.colour_target, depth=Depth.VISIBLE)
        inputs = {"picture": picture, "tint": frame.settings.tint}
        shader = MeshShader("render/passes/tint.frag", {"TINT": 1}, inputs, materials)
        rasterize(self.guides, geometry, shot, shader)
