// The guide textures of the frame, for the passes that read them; see lib/words.glsl.
#include "lib/words.glsl"

uniform usampler2D guide;
uniform usampler2D groups;
uniform sampler2D depths;
uniform vec2 texel;  // 1 / the frame's size

#if MANY_OBJECTS
const bool GROUPED = true;
#else
const bool GROUPED = false;
#endif

// A pixel's guide word, its group and its depth. A pixel outside the frame is clamped to it.
uint guideAt(ivec2 pixel) {
    return wordNear(guide, pixel, texel);
}

uint groupAt(ivec2 pixel) {
    return groupNear(groups, GROUPED, pixel, texel);
}

float depthAt(ivec2 pixel) {
    return textureLod(depths, (vec2(pixel) + 0.5) * texel, 0.0).x;
}
