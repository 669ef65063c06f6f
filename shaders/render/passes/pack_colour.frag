#version 330
// Copies colours into a texture of words.
#include "lib/words.glsl"

uniform sampler2D picture;

out uint word;

void main() {
    word = wordFromBytes(texelFetch(picture, ivec2(gl_FragCoord.xy), 0));
}
