#version 430
// The bin of a histogram that holds the 95th percentile, by nearest rank. One invocation writes
// the bits that are known, how many values in that bin are larger, and the largest value's bin.
#include "gpu/invocation.glsl"
#include "synthesis/laplacian/radix.glsl"

uniform usampler2D counts, found;
layout(binding = 0, rgba32ui) writeonly uniform uimage2D result;

void main() {
    if (isIdle()) return;
#if FINE
    uvec4 known = texelFetch(found, ivec2(0), 0);
    const int SHIFT = FINE_SHIFT;
#else
    uint total = 0u, largest = 0u;
    for (int bin = 0; bin < BINS; bin++) {
        uint count = texelFetch(counts, ivec2(bin, 0), 0).x;
        total += count;
        largest = count > 0u ? uint(bin) : largest;
    }
    uvec4 known = uvec4(0, total / 20u, largest << COARSE_SHIFT, 0);
    const int SHIFT = COARSE_SHIFT;
#endif
    uint passed = 0u;
    uvec2 chosen = uvec2(0);
    for (int bin = BINS - 1; bin >= 0; bin--) {
        uint count = texelFetch(counts, ivec2(bin, 0), 0).x;
        chosen = count > 0u && passed <= known.y ? uvec2(bin, known.y - passed) : chosen;
        passed += count;
    }
    imageStore(result, ivec2(0), uvec4(known.x | chosen.x << SHIFT, chosen.y, known.zw));
}
