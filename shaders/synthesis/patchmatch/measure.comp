#version 430
// Each pixel's share of the energy: against the photo (Eq. 2), of its patch (Eq. 3), and whatever
// else its match costs. The fourth number counts the pixels that take part.
const int CANDIDATES = 1;

#include "synthesis/patchmatch/distance.glsl"
#include PENALTY

layout(binding = 0) writeonly uniform image2D shares;

void main() {
    if (isIdle()) return;
    ivec2 pixel = ownPixel(), centres[1] = ivec2[](matchAt(matches, pixel));
    uvec4 own = wordsAt(target, pixel, 0);
    int own_radius = radiusAt(pixel), taps = tapCount(own, own_radius);
    float distances[1] = float[](0.0);
    addDistances(pixel, own, own_radius, taps, centres, distances);
    float from_photo = colourError(own.x, texelFetch(canvas, pixel, 0));
    float extra = penalty(pixel, own, centres[0], centres[0]);
    vec4 terms = vec4(from_photo, weightAt(pixel) * distances[0], extra, 1);
    imageStore(shares, pixel, taps > 0 ? terms : vec4(0));
}
