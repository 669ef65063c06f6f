#version 330
// The vertex stage of the bare MatCap that frames are compared with.

uniform mat4 unit_to_clip;
uniform mat4 unit_to_view;

in vec3 position;
in vec3 normal;

out vec3 view_normal;

void main() {
    view_normal = mat3(unit_to_view) * normal;
    gl_Position = unit_to_clip * vec4(position, 1);
}
