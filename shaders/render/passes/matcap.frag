#version 330
// Paints each pixel with its own lookup: a plain MatCap, or plain texture mapping.
#include "render/guide_inputs.glsl"
#include "render/paint.glsl"

out vec4 colour;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint word = wordAt(guide, pixel);
    colour = vec4(baseAt(base, mappingOf(tileOf(word, bankAt(pixel))), word), 1);
}
