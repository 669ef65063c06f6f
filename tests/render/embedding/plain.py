"""A host's own renderer, as small as one can be."""

import moderngl
import numpy as np

import realtime_style as rs

VERTEX = """#version 330
uniform mat4 model, view, projection;
in vec3 position, normal;
out vec3 world, seen, facing;
void main() {
    world = (model * vec4(position, 1)).xyz;
    seen = (view * vec4(world, 1)).xyz;
    facing = mat3(view * model) * normal;
    gl_Position = projection * vec4(seen, 1);
}"""
GREEN = """#version 330
out vec4 colour;
void main() { colour = vec4(0, 1, 0, 1); }"""
GUIDES = f"""#version 330
{rs.guide_glsl()}
uniform int id;
in vec3 world, seen, facing;
layout(location = 0) out vec4 normal;
layout(location = 1) out uint segment;
layout(location = 2) out vec4 position;
void main() {{
    normal = rsNormalGuide(facing, seen);
    segment = rsSegmentGuide(id);
    position = rsPositionGuide(world);
}}"""


def draw_mesh(ctx, fragment, mesh, models, view, projection):
    program = ctx.program(vertex_shader=VERTEX, fragment_shader=fragment)
    corners = np.hstack([mesh.vertices, mesh.vertex_normals])[mesh.faces].astype("f4")
    content = [(ctx.buffer(corners), "3f 3f", "position", "normal")]
    array = ctx.vertex_array(program, content, skip_errors=True)
    ctx.enable_only(moderngl.DEPTH_TEST)
    for index, model in enumerate(models):
        for name, matrix in {"model": model, "view": view, "projection": projection}.items():
            program[name].write(matrix.astype("f4").tobytes("F"))
        if "id" in list(program):
            program["id"] = index
        array.render()


def cleared(ctx, size=(160, 120), colour=(0, 0, 1, 1), samples=0):
    target = ctx.simple_framebuffer(size, samples=samples)
    target.use()
    target.clear(*colour)
    return target


def colours(target):
    pixels = np.frombuffer(target.read((0, 0, *target.size), 4), np.uint8)
    return pixels.reshape(target.height, target.width, 4)[::-1]


def depths(target):
    values = np.frombuffer(target.read(components=1, attachment=-1, dtype="f4"), "f4")
    return values.reshape(target.height, target.width)[::-1]
