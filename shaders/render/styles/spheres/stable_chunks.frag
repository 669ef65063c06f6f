#version 330
// The chunk pass of stable motion, for a sphere.
#include "lib/anchors.glsl"
#include "lib/stable_search.glsl"
#include "render/field.glsl"

uniform usampler2D guide;
uniform usampler2D anchors;
uniform vec2 texel;
uniform int diameter;
uniform int levels;
uniform int last_level;
uniform float threshold;
uniform vec2 seed_pitch;
uniform ivec2 seed_shift;

#if SPREAD
uniform float spread;
#else
const float spread = 0.0;
#endif

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordNear(guide, pixel, texel), anchor = wordNear(anchors, pixel, texel);
    StableSearch search = StableSearch(
        diameter, levels, last_level, threshold, spread, seed_pitch, seed_shift);
    ChunkSource found = searchStableSeeds(
        search, unpackNormal(own), anchorOffset(anchor), anchor & TAG_MASK);
    writeField(found, pixel, own);
}
