#version 330
#include "lib/lit_sphere.glsl"

uniform usampler2D guide;
uniform sampler2D base;
uniform int diameter;

out vec4 colour;

void main() {
    vec2 normal = unpackNormal(wordAt(guide, ivec2(gl_FragCoord.xy)));
    colour = vec4(litSphere(base, normal, diameter), 1);
}
