// Guidance by guide images of any kind, compared channel by channel; see lib/guidance.glsl.
#include "render/styles/guide_images/pairs.glsl"
#include "render/styles/picture_lookups.glsl"

float guideError(vec2 source, Wanted wanted) {
    return errorAt(ivec2(floor(source + 0.5)), wanted, FORBIDDEN);
}
