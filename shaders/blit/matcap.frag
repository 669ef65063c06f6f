#version 330
#include "lib/lit_sphere.glsl"

uniform usampler2D guide;
uniform sampler2D base;
uniform int diameter;

out vec4 colour;

void main() {
    colour = vec4(litSphere(base, wordAt(guide, ivec2(gl_FragCoord.xy)), diameter), 1);
}
