// The guide textures of the frame, for the passes that read them; see lib/words.glsl.
#include "lib/words.glsl"

uniform usampler2D guide;
uniform usampler2D groups;
uniform vec2 texel;  // 1 / the frame's size

#if MANY_OBJECTS
const bool GROUPED = true;
#else
const bool GROUPED = false;
#endif

// A pixel's guide word, and its group. A pixel outside the frame is clamped to it.
uint guideAt(ivec2 pixel) {
    return wordNear(guide, pixel, texel);
}

uint groupAt(ivec2 pixel) {
    return groupNear(groups, GROUPED, pixel, texel);
}
