#version 330
// Writes the guides that are drawn only when read, two channels at a time to keep the target small.

uniform mat4 unit_to_view;
uniform int pair;  // 0: u, v; 1: x, y; 2: z, depth

in vec2 surface_uv;
in vec3 unit_position;
out vec2 values;

void main() {
    float depth = -(unit_to_view * vec4(unit_position, 1)).z;
    values = pair == 0 ? surface_uv : pair == 1 ? unit_position.xy : vec2(unit_position.z, depth);
}
