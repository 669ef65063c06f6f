// StyleBlit's guide error, of any kind. It is free up to the threshold, as in a chunk.
#include GUIDANCE
#include "refine/tiles.glsl"

uniform ivec2 corner;  // of the target, in the frame
uniform float threshold;
uniform float stiffness;

float surcharge(ivec2 pixel, uvec4 own, ivec2 centre, ivec2 current) {
    vec2 place = vec2(centre - tileOrigin(areaOf(own) & KIND) - MARGIN);
    // No error of a real source is near the cap, which keeps sums of energy in range.
    float error = min(guideError(place, wantedAt(corner + pixel, own.x)), 1000.0);
    float excess = max(error - threshold, 0.0);
    return stiffness * excess * excess;
}
