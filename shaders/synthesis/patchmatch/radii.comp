#version 430
// Adaptive patches: each is the largest within which the photo is still even.
#include "gpu/invocation.glsl"
#include "synthesis/patchmatch/texels.glsl"

uniform usampler2DArray target;
uniform ivec2 target_size;
uniform int smallest;
uniform int largest;
uniform float tolerance;  // the variance of the photo's colour that counts as even
layout(binding = 0) writeonly uniform image2D radii;

void main() {
    if (isIdle()) return;
    ivec2 pixel = ownPixel();
    vec3 own = bytesOf(wordsAt(target, pixel, 0).x).rgb, sum = vec3(0);
    float squares = 0.0;
    int chosen = smallest;
    bool even = true;
    for (int ring = 1; ring <= largest; ring++) {
        for (int along = -ring; along < ring; along++) {
            ivec2 shift = ivec2(along, ring);
            for (int side = 0; side < 4; side++) {
                ivec2 place = clamp(pixel + shift, ivec2(0), target_size - 1);
                vec3 colour = bytesOf(wordsAt(target, place, 0).x).rgb - own;
                sum += colour;
                squares += dot(colour, colour);
                shift = ivec2(shift.y, -shift.x);
            }
        }
        float count = float((2 * ring + 1) * (2 * ring + 1));
        even = even && (squares - dot(sum, sum) / count) / (3.0 * count) <= tolerance;
        chosen = even ? max(chosen, ring) : chosen;
    }
    // A patch weighs in inverse proportion to its side. Unweighted, a large one would outweigh the
    // photo; divided by its area, it would hardly leave a stroke.
    float weight = float(2 * smallest + 1) / float(2 * chosen + 1);
    imageStore(radii, pixel, vec4(chosen, weight, 0, 0));
}
