"""The `tint` setting: paint in each material's own colour."""

from realtime_style.gpu.device import Depth
from realtime_style.gpu.uniforms import Inputs
from realtime_style.render.guides.geometry import SegmentedMesh
from realtime_style.render.guides.raster import MeshShader, rasterize
from realtime_style.render.passes.base import FrameInputs, Pass


class TintPass(Pass):
    """Tints the paint by drawing the meshes over it, which needs no texture of their colours."""

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        settings, has_meshes = frame.settings, frame.guidance.target.draws is not None
        return settings.tint > 0 and has_meshes and settings.method != "material"

    def run(self, frame: FrameInputs) -> None:
        picture = self.buffers.copy_colour("tint", frame.shot.region)
        self.device.begin_pass("tint", self.buffers.colour_target, depth=Depth.VISIBLE)
        inputs = {"picture": picture, "tint": frame.settings.tint}
        shader = MeshShader("render/passes/tint.frag", {"TINT": 1}, inputs, colour_inputs)
        rasterize(self.guides, frame.guidance.target.require_draws(), frame.shot, shader)


def colour_inputs(segmented: SegmentedMesh) -> Inputs:
    """The inputs that give a mesh's own colour."""
    mesh, geometry = segmented.buffers.mesh, segmented.geometry
    return {"material_colour": mesh.material.colour, "colour_map": geometry.colour_map(mesh)}
