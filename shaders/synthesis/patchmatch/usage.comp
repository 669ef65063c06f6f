#version 430
// The usage of each source patch: the count of matches, each weighted by the pixels that it shares
// with the patch. That filter is a tent along x times a tent along y, so it takes a pass for each.
#include "gpu/invocation.glsl"

uniform ivec2 source_size;
uniform int radius;
layout(binding = 0) writeonly uniform image2D summed;

#if SECOND
uniform sampler2D values;
layout(binding = 1) writeonly uniform uimage2D counts;  // emptied for the next time
uniform sampler2D before;
uniform float memory;  // the share of `before` that is kept
const ivec2 AXIS = ivec2(0, 1);
#else
uniform usampler2D values;
const ivec2 AXIS = ivec2(1, 0);
#endif

void main() {
    if (isIdle()) return;
    float sum = 0.0;
    for (int step = -2 * radius; step <= 2 * radius; step++) {
        // No match is centred on the border, so what lies beyond it is zero too.
        ivec2 place = clamp(ownPixel() + step * AXIS, ivec2(0), source_size - 1);
        sum += float(2 * radius + 1 - abs(step)) * float(texelFetch(values, place, 0).x);
    }
#if SECOND
    if (memory > 0.0) sum = mix(sum, texelFetch(before, ownPixel(), 0).x, memory);
    imageStore(counts, ownPixel(), uvec4(0));
#endif
    imageStore(summed, ownPixel(), vec4(sum));
}
