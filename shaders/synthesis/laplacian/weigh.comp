#version 430
// A texture's coefficients times their weight (Eq. 8), blended over those laid before (Eq. 9).
#include "gpu/invocation.glsl"

uniform sampler2D detail, shares, below;
uniform usampler2D found;
uniform float gain;  // alpha / 2^l
layout(binding = 0, r32f) writeonly uniform image2D weighted;

// The percentile of a sparse texture, such as cracks on white, is 0, so its largest coefficient
// divided by this stands in. In a dense texture, that is less than the percentile.
const float MOST_PEAK = 8.0;
const float LEAST_CONTRAST = 1.0 / 1024.0;  // anything less is the rounding of 8-bit colours

void main() {
    if (isIdle()) return;
    vec3 ranked = uintBitsToFloat(texelFetch(found, ivec2(0), 0).xyz);
    float contrast = max(max(ranked.x, ranked.z / MOST_PEAK), LEAST_CONTRAST);
    float value = gain / contrast * texelFetch(detail, ownPixel(), 0).x;
#if MASKED
    value = mix(texelFetch(below, ownPixel(), 0).x, value, texelFetch(shares, ownPixel(), 0).x);
#endif
    imageStore(weighted, ownPixel(), vec4(value));
}
