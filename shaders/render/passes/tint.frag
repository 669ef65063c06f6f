#version 330
// Tints the finished paint with each material's colour.
#include "lib/words.glsl"
#include "render/surface_colour.glsl"

uniform usampler2D picture;

out vec4 colour;

void main() {
    colour = vec4(withTint(wordToBytes(wordAt(picture, ivec2(gl_FragCoord.xy))).rgb), 1);
}
