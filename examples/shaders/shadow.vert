#version 330
// A square on the floor under each object.

uniform mat4 world_to_clip;

in vec4 caster;  // centre and radius
out vec2 corner;

void main() {
    corner = vec2(gl_VertexID / 2, gl_VertexID % 2) * 2.0 - 1.0;
    vec2 place = caster.xz + caster.y * vec2(0.2, -0.1) + corner * caster.w * 1.3;
    gl_Position = world_to_clip * vec4(place.x, 0.01, place.y, 1);
}
