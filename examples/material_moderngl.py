"""Painted characters in a moderngl program's own shader, with its skinning, fog and multisampling.

python material_moderngl.py [BUNDLE ...]

Without bundles, it bakes three built-in styles. The window is GLFW's; Escape closes it.
"""

import sys
from pathlib import Path

import character
import glfw
import moderngl
from pyrr import matrix44

import realtime_style as rs

SHADERS = Path(__file__).parent / "shaders"


class Material:
    """A bundle's textures on the GPU, and its uniforms."""

    def __init__(self, ctx: moderngl.Context, bundle: rs.Bundle) -> None:
        self.uniforms = bundle.uniforms
        self.textures = {
            name: ctx.texture(texels.shape[1::-1], 4, texels, dtype=f"f{texels.itemsize}")
            for name, texels in bundle.textures.items()
        }

    def use(self, program: moderngl.Program) -> None:
        units = {name: unit for unit, name in enumerate(self.textures)}
        for name, unit in units.items():
            self.textures[name].use(unit)
        for name, value in {**self.uniforms, **units}.items():
            if program.get(name, None) is not None:  # The compiler drops what is not used.
                program[name] = value


class Dancers:
    def __init__(self, ctx: moderngl.Context, bundles: list[rs.Bundle]) -> None:
        self.ctx, self.materials = ctx, [Material(ctx, bundle) for bundle in bundles]
        ctx.includes["realtime_style"] = rs.material_glsl()
        self.program = ctx.program(
            (SHADERS / "material.vert").read_text(), (SHADERS / "material.frag").read_text()
        )
        self.program["fog_colour"] = character.FOG
        mesh = character.mesh()
        attributes = [
            (ctx.buffer(mesh.positions.astype("f4").tobytes()), "3f", "position"),
            (ctx.buffer(mesh.normals.astype("f4").tobytes()), "3f", "normal"),
            (ctx.buffer(mesh.joints.astype("i4").tobytes()), "2i", "joints"),
            (ctx.buffer(mesh.weights.astype("f4").tobytes()), "2f", "weights"),
        ]
        self.mesh = ctx.vertex_array(
            self.program, attributes, ctx.buffer(mesh.faces.astype("u4").tobytes())
        )

    def draw(self, size: tuple[int, int], seconds: float) -> None:
        self.ctx.viewport = (0, 0, *size)
        self.ctx.clear(*character.FOG, 1)
        self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        projection = matrix44.create_perspective_projection(30, size[0] / size[1], 1, 50)
        self.program["projection"] = projection.ravel()
        for index, place in enumerate(character.PLACES):
            self.materials[index % len(self.materials)].use(self.program)
            self.program["rs_stroke_scale"] = size[1] / 1080  # Strokes grow with the window.
            self.program["view"] = matrix44.create_from_translation(place).ravel()
            self.program["skeleton"].write(
                character.pose(seconds + index).mT.astype("f4").tobytes()
            )
            self.mesh.render()


def main() -> None:
    bundles = [rs.load_bundle(path) for path in sys.argv[1:]]
    bundles = bundles or [rs.bake_style(rs.load_style(name)) for name in character.STYLES]
    glfw.init()
    glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
    glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
    glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
    glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
    glfw.window_hint(glfw.SAMPLES, 4)
    if not (window := glfw.create_window(960, 720, "Painted rabbits", None, None)):
        sys.exit("cannot open a window with OpenGL 3.3")
    glfw.make_context_current(window)
    glfw.swap_interval(1)
    glfw.set_input_mode(window, glfw.STICKY_KEYS, True)
    dancers = Dancers(moderngl.create_context(), bundles)
    while not (glfw.window_should_close(window) or glfw.get_key(window, glfw.KEY_ESCAPE)):
        if min(size := glfw.get_framebuffer_size(window)) > 0:  # It is 0 while minimised.
            dancers.draw(size, glfw.get_time())
        glfw.swap_buffers(window)
        glfw.poll_events()
    glfw.terminate()


if __name__ == "__main__":
    main()
