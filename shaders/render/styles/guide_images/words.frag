#version 330
// Writes the guide words: each pixel's lookup, or its block's source where that is almost as near.
// BLOCK: 16
#include "render/guides/outputs.glsl"
#include "render/styles/guide_images/pairs.glsl"

uniform usampler2D lookups;
uniform usampler2D blocks;
uniform float slack;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(lookups, pixel), tag = own & TAG_MASK;
    if (own == 0u) discard;
    uint with_block = wordAt(blocks, pixel / BLOCK) + packXY(pixel);
    bool as_near = errorAt(unpackXY(with_block), wantedAt(pixel, own), 1e30) <= slack;
    writeGuide(as_near ? with_block : own, tag);
    gl_FragDepth = 0.5;
}
