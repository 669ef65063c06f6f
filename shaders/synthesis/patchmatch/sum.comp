#version 430
// One round of a reduction: the sum of each block of 8 by 8. Its fixed order makes it repeatable.
#include "gpu/invocation.glsl"

uniform sampler2D terms;
uniform ivec2 terms_size;
layout(binding = 0) writeonly uniform image2D sums;

void main() {
    if (isIdle()) return;
    ivec2 low = 8 * ownPixel(), high = min(low + 8, terms_size);
    vec4 sum = vec4(0);
    for (int y = low.y; y < high.y; y++) {
        vec4 row = vec4(0);
        for (int x = low.x; x < high.x; x++) row += texelFetch(terms, ivec2(x, y), 0);
        sum += row;
    }
    imageStore(sums, ownPixel(), sum);
}
