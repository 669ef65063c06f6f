#version 330
// The next line is replaced by rs.material_glsl().
#include "realtime_style"

uniform vec3 fog_colour;

in vec3 view_normal;
in vec3 view_position;
in vec3 rest_position;

out vec4 colour;

void main() {
    vec3 paint = rsPaint(view_normal, view_position, rest_position);
    float fog = smoothstep(6.0, 17.0, length(view_position));
    colour = vec4(mix(paint, fog_colour, fog), 1);
}
