"""Painted characters in Panda3D, which skins them on the GPU. Needs panda3d.

python material_panda3d.py [BUNDLE ...]

Without bundles, it bakes three built-in styles. Escape closes the window.
"""

import sys
from pathlib import Path

import character
import numpy as np
from direct.showbase.ShowBase import ShowBase
from direct.task.Task import Task
from panda3d import core as p3d

import realtime_style as rs

SHADERS = Path(__file__).parent / "shaders"
TEXTURE_FORMATS = {
    "uint8": (p3d.Texture.T_unsigned_byte, p3d.Texture.F_rgba8),
    "float16": (p3d.Texture.T_half_float, p3d.Texture.F_rgba16),
}
CONFIG = """
window-title Painted rabbits
win-size 960 720
gl-version 3 3
framebuffer-multisample 1
multisamples 4
audio-library-name null
"""


def painted_shader() -> p3d.ShaderAttrib:
    vertex = (SHADERS / "material_panda3d.vert").read_text()
    fragment = (SHADERS / "material.frag").read_text()
    fragment = fragment.replace('#include "realtime_style"', rs.material_glsl())
    shader = p3d.ShaderAttrib.make(p3d.Shader.make(p3d.Shader.SL_GLSL, vertex, fragment))
    # If Panda3D skinned on the CPU, the shader would never see the rest position.
    return shader.set_flag(p3d.ShaderAttrib.F_hardware_skinning, True)


def set_bundle(node: p3d.NodePath, bundle: rs.Bundle) -> None:
    node.set_shader_inputs(**bundle.uniforms)
    for name, texels in bundle.textures.items():
        texture = p3d.Texture(name)
        texture.setup_2d_texture(*texels.shape[1::-1], *TEXTURE_FORMATS[texels.dtype.name])
        texture.set_ram_image(texels[..., [2, 1, 0, 3]].tobytes())  # Panda3D keeps BGRA.
        texture.minfilter = texture.magfilter = p3d.SamplerState.FT_linear
        node.set_shader_input(name, texture)


def skinned_node(mesh: character.Mesh, joints: list[p3d.UserVertexTransform]) -> p3d.GeomNode:
    """The mesh as Panda3D's loaders would make it. An Actor from a file can take its place."""
    columns = p3d.GeomVertexArrayFormat(p3d.GeomVertexFormat.get_v3n3().arrays[0])
    blend_column = p3d.GeomVertexArrayFormat()
    blend_column.add_column("transform_blend", 1, p3d.Geom.NT_uint16, p3d.Geom.C_index, 0, 2)
    layout, animation = p3d.GeomVertexFormat(columns), p3d.GeomVertexAnimationSpec()
    layout.add_array(blend_column)
    animation.set_panda()
    layout.animation = animation
    layout = p3d.GeomVertexFormat.register_format(layout)

    table, blends = p3d.TransformBlendTable(), []
    for (first, second), weights in zip(mesh.joints, mesh.weights, strict=True):
        blend = p3d.TransformBlend(joints[first], weights[0], joints[second], weights[1])
        blends.append(table.add_blend(blend))
    table.rows = p3d.SparseArray.lower_on(len(blends))
    vertices = p3d.GeomVertexData("rabbit", layout, p3d.Geom.UH_static)
    vertices.set_transform_blend_table(table)
    rows = np.hstack([mesh.positions, mesh.normals]).astype("f4")
    vertices.modify_array_handle(0).set_data(rows.tobytes())
    vertices.modify_array_handle(1).set_data(np.array(blends, "u2").tobytes())

    triangles = p3d.GeomTriangles(p3d.Geom.UH_static)
    triangles.set_index_type(p3d.Geom.NT_uint32)
    triangles.modify_vertices().modify_handle().set_data(mesh.faces.astype("u4").tobytes())
    geom, node = p3d.Geom(vertices), p3d.GeomNode("rabbit")
    geom.add_primitive(triangles)
    node.add_geom(geom)
    return node


class Dancers(ShowBase):
    def __init__(self, bundles: list[rs.Bundle]) -> None:
        super().__init__()
        self.disable_mouse()
        self.set_background_color(*character.FOG)
        self.camLens.set_min_fov(30)
        self.render.set_antialias(p3d.AntialiasAttrib.M_multisample)
        self.render.set_attrib(painted_shader())
        self.render.set_shader_input("fog_colour", character.FOG)

        stage = self.render.attach_new_node("stage")
        stage.set_p(90)  # The character is y up, and Panda3D's world is z up.
        mesh, self.skeletons = character.mesh(), []
        for index, place in enumerate(character.PLACES):
            joints = [p3d.UserVertexTransform(str(joint)) for joint in range(len(character.PIVOTS))]
            rabbit = stage.attach_new_node(skinned_node(mesh, joints))
            rabbit.set_pos(*place)
            set_bundle(rabbit, bundles[index % len(bundles)])
            self.skeletons.append((rabbit, joints))
        self.task_mgr.add(self.animate)
        self.accept("escape", sys.exit)

    def animate(self, task: Task) -> int:
        self.pose(task.time)
        return task.cont

    def pose(self, seconds: float) -> None:
        for index, (rabbit, joints) in enumerate(self.skeletons):
            # Strokes grow with the window.
            rabbit.set_shader_input("rs_stroke_scale", max(self.win.get_y_size(), 1) / 1080)
            for joint, matrix in zip(joints, character.pose(seconds + index), strict=True):
                joint.set_matrix(p3d.Mat4(*matrix.T.ravel()))


def main() -> None:
    bundles = [rs.load_bundle(path) for path in sys.argv[1:]]
    p3d.load_prc_file_data("", CONFIG)
    Dancers(bundles or [rs.bake_style(rs.load_style(name)) for name in character.STYLES]).run()


if __name__ == "__main__":
    main()
