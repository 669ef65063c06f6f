// The guide textures of the frame, for the passes that read them; see lib/words.glsl.
#include "lib/words.glsl"

uniform usampler2D guide;
uniform usampler2D banks;
uniform sampler2D depths;
uniform vec2 texel;  // 1 / the frame's size

#if MANY_OBJECTS
const bool BANKED = true;
#else
const bool BANKED = false;
#endif

// A pixel's guide word, its bank and its depth. A pixel outside the frame is clamped to it.
uint guideAt(ivec2 pixel) {
    return wordNear(guide, pixel, texel);
}

uint bankAt(ivec2 pixel) {
    return bankNear(banks, BANKED, pixel, texel);
}

float depthAt(ivec2 pixel) {
    return textureLod(depths, (vec2(pixel) + 0.5) * texel, 0.0).x;
}
