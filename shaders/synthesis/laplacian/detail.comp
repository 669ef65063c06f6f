#version 430
// A level of a Laplacian pyramid, from two of a Gaussian one. Each invocation does four pixels.
#include "synthesis/laplacian/levels.glsl"

uniform sampler2D finer, coarser;
layout(binding = 0, r32f) writeonly uniform image2D detail;

void subtract(ivec2 pixel, vec2 enlarged) {
    imageStore(detail, pixel, vec4(fetchNear(finer, pixel).x - enlarged.x));
}

void main() {
    if (isIdle()) return;
    VISIT_QUAD(coarser, subtract)
}
