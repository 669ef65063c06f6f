#version 430
// The next level of a Gaussian pyramid. Each invocation does four pixels, which share fetches.
#include "synthesis/laplacian/levels.glsl"

uniform sampler2D finer;
layout(binding = 0, r32f) writeonly uniform image2D coarser;

ivec2 size;

float at(ivec2 pixel) {
    return texelFetch(finer, within(pixel, size), 0).x;
}

// Declares `first` and `second`: the kernel's sums round `centre`, and two pixels further `along`.
#define TWO_SUMS(Type, read, centre, along) \
    Type a = read(centre), b = read(centre + along), c = read(centre + 2 * along); \
    Type first = read(centre - 2 * along) + 4.0 * (read(centre - along) + b) + 6.0 * a + c; \
    Type second = a + 4.0 * (b + read(centre + 3 * along)) + 6.0 * c + read(centre + 4 * along);

vec2 row(ivec2 centre) {
    TWO_SUMS(float, at, centre, ivec2(1, 0))
    return vec2(first, second) / 256.0;
}

void main() {
    if (isIdle()) return;
    size = textureSize(finer, 0);
    ivec2 corner = 2 * ownPixel();
    TWO_SUMS(vec2, row, 2 * corner, ivec2(0, 1))
    imageStore(coarser, corner, first.xxxx);
    imageStore(coarser, corner + ivec2(1, 0), first.yyyy);
    imageStore(coarser, corner + ivec2(0, 1), second.xxxx);
    imageStore(coarser, corner + ivec2(1, 1), second.yyyy);
}
