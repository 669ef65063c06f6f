#version 330
// Copies the field into a colour texture, for a pass that rewrites it.
#include "lib/words.glsl"

uniform usampler2D field;

out vec4 bytes;

void main() {
    bytes = wordToBytes(wordAt(field, ivec2(gl_FragCoord.xy)));
}
