// The penalty of a refinement's match: StyleBlit's guide error beyond the threshold that a chunk
// allows, and a cost for each border between chunks.
#include GUIDANCE
#include "render/passes/refine/tiles.glsl"

uniform ivec2 corner;  // of the target, in the frame
uniform float threshold;
uniform float stiffness;
uniform float cohesion;  // for each neighbour in another chunk, since a vote among many is a blur

const ivec2 AROUND[8] = ivec2[](
    ivec2(-1, -1), ivec2(0, -1), ivec2(1, -1), ivec2(-1, 0),
    ivec2(1, 0), ivec2(-1, 1), ivec2(0, 1), ivec2(1, 1)
);

float penalty(ivec2 pixel, uvec4 own, ivec2 centre, ivec2 current) {
    vec2 place = vec2(centre - tileOrigin(areaOf(own) & KIND) - MARGIN);
    // No error of a real source is near the cap, which keeps sums of energy in range.
    float error = min(guideError(place, wantedAt(corner + pixel, own.x)), 1000.0);
    float excess = max(error - threshold, 0.0);
    int borders = 0;
    for (int k = 0; k < 8; k++) {
        ivec2 neighbour = inTarget(pixel + AROUND[k]);
        borders += int(matchAt(matches, neighbour) - neighbour != centre - pixel);
    }
    return stiffness * excess * excess + cohesion * float(borders);
}
