#version 430
// Suggests two matches from the hash table: a patch like the pixel's own, and one like its match.
#include "synthesis/patchmatch/buckets.glsl"

uniform sampler2D canvas;
uniform usampler2D buckets;
layout(binding = 0) writeonly uniform uimage2D hints;

uint hintFor(Summary summary, ivec2 otherwise) {
    uint entry = texelFetch(buckets, bucketOf(summary), 0).x;
    return packMatch(entry == 0u ? otherwise : centreOf(entry));
}

void main() {
    if (isIdle()) return;
    ivec2 pixel = ownPixel(), current = matchAt(matches, pixel), shift = ivec2(-core);
    Summary own = Summary(vec3(0), vec2(0));
    for (int tap = (2 * core + 1) * (2 * core + 1); tap > 0; tap--) {
        addPixel(own, texelFetch(canvas, inTarget(pixel + shift), 0).rgb, shift);
        shift = nextShift(shift, core);
    }
    uint like_own = hintFor(own, current), like_match = hintFor(sourceSummary(current), current);
    imageStore(hints, pixel, uvec4(like_own, like_match, 0, 0));
}
