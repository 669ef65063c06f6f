#version 330
// A bare MatCap: one filtered fetch for each pixel, with no correction for perspective.

uniform sampler2D sphere;

in vec3 view_normal;

out vec4 colour;

void main() {
    vec2 on_sphere = 0.5 + 0.5 * normalize(view_normal).xy;
    colour = vec4(textureLod(sphere, on_sphere, 0.0).rgb, 1);
}
