// Burt and Adelson's pyramid, with the kernel 1 4 6 4 1. A level has half the pixels of the one
// before, rounded up, and its pixel p lies on 2p. Beyond the border, pictures repeat their last
// pixel and TILED ones start again.
#include "gpu/invocation.glsl"

// `pixel` modulo `size`. It avoids integer division, which llvmpipe does one lane at a time.
ivec2 wrapped(ivec2 pixel, ivec2 size) {
    return pixel - size * ivec2(floor((vec2(pixel) + 0.5) / vec2(size)));
}

ivec2 within(ivec2 pixel, ivec2 size) {
#if TILED
    return wrapped(pixel, size);
#else
    return clamp(pixel, ivec2(0), size - 1);
#endif
}

// The first two channels of `coarse`, enlarged, at the four pixels from 2 * `pixel`, by rows.
mat4x2 expand(sampler2D coarse, ivec2 pixel) {
    ivec2 size = textureSize(coarse, 0);
    ivec2 before = within(pixel - 1, size), after = within(pixel + 1, size);
    // The even and the odd column, of the rows before, at and after `pixel`.
    #define COLUMNS(row) ( \
        vec2(1, 0).xxyy * texelFetch(coarse, ivec2(before.x, row), 0).xyxy \
        + vec2(6, 4).xxyy * texelFetch(coarse, ivec2(pixel.x, row), 0).xyxy \
        + vec2(1, 4).xxyy * texelFetch(coarse, ivec2(after.x, row), 0).xyxy)
    vec4 first = COLUMNS(before.y), middle = COLUMNS(pixel.y), last = COLUMNS(after.y);
    return mat4x2((first + 6.0 * middle + last) / 64.0, (middle + last) / 16.0);
}

// Calls `visit(pixel, enlarged)` for each of the four. A store beyond an image does nothing.
#define VISIT_QUAD(coarse, visit) { \
    mat4x2 enlarged = expand(coarse, ownPixel()); \
    visit(2 * ownPixel(), enlarged[0]); \
    visit(2 * ownPixel() + ivec2(1, 0), enlarged[1]); \
    visit(2 * ownPixel() + ivec2(0, 1), enlarged[2]); \
    visit(2 * ownPixel() + ivec2(1, 1), enlarged[3]); \
}

vec4 fetchNear(sampler2D picture, ivec2 pixel) {
    return texelFetch(picture, min(pixel, textureSize(picture, 0) - 1), 0);
}
