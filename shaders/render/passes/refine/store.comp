#version 430
// Writes the matches back to StyleBlit's field, which StyleBlit's own vote then paints.
#include "synthesis/patchmatch/patches.glsl"
#include "render/passes/refine/tiles.glsl"

uniform ivec2 corner;  // of the target, in the frame
layout(binding = 0) writeonly uniform uimage2D field;

void main() {
    if (isIdle()) return;
    uvec4 own = wordsAt(target, ownPixel(), 0);
    uint kind = areaOf(own) & KIND;
    if (kind == 0u) return;
    ivec2 pixel = corner + ownPixel(), source = matchAt(matches, ownPixel()) - tileOrigin(kind);
    imageStore(field, pixel, uvec4(packXY(source - pixel) + (own.x & TAG_MASK)));
}
