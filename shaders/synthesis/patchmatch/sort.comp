#version 430
// Puts each source patch into its bucket of the hash table.
#include "synthesis/patchmatch/buckets.glsl"

layout(binding = 0, r32ui) uniform uimage2D filling;
layout(binding = 1) writeonly uniform uimage2D emptying;  // for the next time

void main() {
    if (isIdle()) return;
    ivec2 centre = fitted(ownPixel(), core);
    imageStore(emptying, ownPixel(), uvec4(0));
    if (areaAt(source, centre) == 0u) return;
    imageAtomicMax(filling, bucketOf(sourceSummary(centre)), entryOf(centre));
}
