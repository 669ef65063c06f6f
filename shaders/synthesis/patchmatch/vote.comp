#version 430
// Eq. 7: a pixel becomes the weighted mean of the photo and of the colours that the patches over it
// propose. That is the colour of least energy for these matches.
#include "synthesis/patchmatch/patches.glsl"

uniform float photo_weight;
uniform float patch_weight;
uniform sampler2D canvas;  // the result of the last vote
uniform float visible;     // the least change that marks a work group as changed
uniform uint number;       // of this vote
layout(binding = 0) writeonly uniform image2D voted;
layout(binding = 1, r32ui) uniform uimage2D changing;

void main() {
    if (isIdle()) return;
    ivec2 pixel = ownPixel(), shift = ivec2(-radius);
    uvec4 own = wordsAt(target, pixel, 0);
    uint kind = areaOf(own) & KIND;
    vec4 sum = vec4(0);
    float count = 0.0;
    for (int tap = tapCount(own, radius); tap > 0; tap--) {
        ivec2 voter = inTarget(pixel + shift);
        ivec2 proposal = clamp(matchAt(matches, voter) - shift, ivec2(0), source_size - 1);
        uvec4 found = wordsAt(source, proposal, 0);
        bool covers = voter == pixel + shift && max(abs(shift.x), abs(shift.y)) <= radiusAt(voter);
        bool allowed = together(own, wordsAt(target, voter, 0)) && areaOf(found) == kind;
        float counts = covers && allowed ? weightAt(voter) : 0.0;
        sum += counts * bytesOf(found.x);
        count += counts;
        shift = nextShift(shift, radius);
    }
#if MASKED
    if (count == 0.0 && kind != 0u) {  // Its kind is only at the source's border, where no patch fits.
        sum = bytesOf(wordsAt(source, fallbackOf(kind, 0.0), 0).x);
        count = 1.0;
    }
#endif
    vec4 colour = photo_weight * bytesOf(own.x) + patch_weight * sum;
    colour /= max(photo_weight + patch_weight * count, 1e-20);
    imageStore(voted, pixel, colour);

    if (any(greaterThanEqual(abs(colour - texelFetch(canvas, pixel, 0)), vec4(visible)))) {
        imageAtomicMax(changing, pixel >> 3, number);
    }
}
