#version 330
// The guide words: each pixel's lookup, or its block's source where that is almost as near.
// BLOCK: 16
#include "render/styles/guide_images/pairs.glsl"
#include "render/guides/outputs.glsl"

uniform usampler2D lookups;
uniform usampler2D blocks;
uniform float slack;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(lookups, pixel), tag = own & TAG_MASK;
    if (own == 0u) discard;
    uint shared_word = wordAt(blocks, pixel / BLOCK) + packXY(pixel) + tag;
    word = errorAt(unpackXY(shared_word), wantedAt(pixel, own), 1e30) <= slack ? shared_word : own;
#if MANY_OBJECTS
    group = 0u;
#endif
    gl_FragDepth = 0.5;
}
