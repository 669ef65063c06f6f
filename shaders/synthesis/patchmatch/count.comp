#version 430
// How often each source patch is matched. Sums of integers do not depend on their order.
#include "synthesis/patchmatch/patches.glsl"

layout(binding = 0, r32ui) uniform uimage2D counts;

void main() {
    if (isIdle() || (areaAt(target, ownPixel()) & KIND) == 0u) return;
    imageAtomicAdd(counts, matchAt(matches, ownPixel()), 1u);
}
