// A mesh's own colour, for the fragment shaders that tint paint with it.
#include "lib/tint.glsl"

uniform sampler2D colour_map;
uniform vec3 material_colour;
uniform float tint;

in vec2 texture_uv;
in vec3 surface_colour;

vec3 withTint(vec3 paint) {
    vec3 own = material_colour * surface_colour * texture(colour_map, texture_uv).rgb;
    return tinted(paint, own, tint);
}
