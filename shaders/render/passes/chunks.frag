#version 330
// The chunk pass with seeds on the screen: Algorithm 1, for any guidance.
#include GUIDANCE
#include "lib/chunk_search.glsl"
#include "render/field.glsl"
#include "render/guide_inputs.glsl"

uniform usampler2D nearest_seeds;
uniform ivec2 seed_shift;
uniform ivec2 last_pixel;
uniform int levels;
uniform float threshold;

#if SPREAD
uniform float spread;
uniform float threshold_pixels;  // how far the threshold reaches in the exemplar, in |x| + |y|
#else
const float spread = 0.0, threshold_pixels = 0.0;
#endif

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    ScreenSearch search = ScreenSearch(
        levels, threshold, spread * threshold_pixels, SEED_TILE, seed_shift,
        last_pixel, texel, BANKED);
    ChunkSource found = searchScreenSeeds(guide, banks, nearest_seeds, search, pixel);
    writeField(found, pixel, guideAt(pixel));
}
