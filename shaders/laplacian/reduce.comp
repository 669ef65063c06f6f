#version 430
// The next level of a Gaussian pyramid.
#include "laplacian/levels.glsl"

uniform sampler2D finer;
layout(binding = 0, r32f) writeonly uniform image2D coarser;

ivec2 size;

float at(ivec2 pixel) {
    return texelFetch(finer, within(pixel, size), 0).x;
}

#define TAPS(read, centre, along) ( \
    read(centre - 2 * along) + read(centre + 2 * along) \
    + 4.0 * (read(centre - along) + read(centre + along)) + 6.0 * read(centre))

float row(ivec2 centre) {
    return TAPS(at, centre, ivec2(1, 0));
}

void main() {
    if (isIdle()) return;
    size = textureSize(finer, 0);
    imageStore(coarser, ownPixel(), vec4(TAPS(row, 2 * ownPixel(), ivec2(0, 1)) / 256.0));
}
