#version 430
// A histogram of the magnitudes of a level's coefficients, where the texture will show.
#include "gpu/invocation.glsl"
#include "synthesis/laplacian/radix.glsl"

uniform sampler2D detail, shares;
uniform usampler2D found;
layout(binding = 0, r32ui) uniform uimage2D counts;

void main() {
    if (isIdle()) return;
#if MASKED
    if (texelFetch(shares, ownPixel(), 0).x <= 0.0) return;
#endif
    uint bits = floatBitsToUint(texelFetch(detail, ownPixel(), 0).x) & 0x7fffffffu;
#if FINE
    if (bits >> COARSE_SHIFT != texelFetch(found, ivec2(0), 0).x >> COARSE_SHIFT) return;
    int bin = int(bits >> FINE_SHIFT) & (BINS - 1);
#else
    int bin = int(bits >> COARSE_SHIFT);
#endif
    imageAtomicAdd(counts, ivec2(bin, 0), 1u);
}
