// Scenes of more than 255 segments keep each pixel's group, segment id / 255, in a second texture.
#include "lib/words.glsl"

uint groupNear(usampler2D groups, ivec2 pixel, vec2 texel) {
#if MANY_OBJECTS
    return wordNear(groups, pixel, texel);
#else
    return 0u;
#endif
}
