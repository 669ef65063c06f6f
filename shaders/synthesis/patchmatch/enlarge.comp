#version 430
// Eq. 7 at a larger size than the search ran at. The patches grow, and are read from the painting
// at its own resolution, so strokes come out sharp. At a scale of 1 this is the plain vote.
#include "synthesis/patchmatch/patches.glsl"

uniform sampler2D photo;     // at the result's size
uniform sampler2D painting;  // filtered, and multiplied by its alpha
uniform vec2 to_target;      // pixels of the search to one of the result
uniform float alpha;
layout(binding = 0) writeonly uniform image2D result;

void main() {
    if (isIdle()) return;
    vec2 place = (vec2(ownPixel()) + 0.5) * to_target - 0.5;
    ivec2 first = ivec2(floor(place)) - radius;
    vec4 sum = vec4(0);
    for (int y = 0; y <= 2 * radius + 1; y++) {
        for (int x = 0; x <= 2 * radius + 1; x++) {
            ivec2 voter = inTarget(first + ivec2(x, y));
            vec2 shift = place - vec2(voter);
            // A patch fades out over its last pixel, or its edge would show as a step.
            vec2 cover = clamp(float(radiusAt(voter) + 1) - abs(shift), 0.0, 1.0);
            bool counts = voter == first + ivec2(x, y) && (areaAt(target, voter) & KIND) != 0u;
            vec2 proposal = (vec2(matchAt(matches, voter)) + shift + 0.5) / vec2(source_size);
            float weight = counts ? weightAt(voter) * cover.x * cover.y : 0.0;
            sum += weight * textureLod(painting, proposal, 0.0);
        }
    }
    vec4 own = texelFetch(photo, ownPixel(), 0);
    imageStore(result, ownPixel(), vec4((own.rgb + alpha * sum.rgb) / (1.0 + alpha * sum.a), own.a));
}
