// Guide images of any kind, compared channel by channel.
#include "render/styles/guide_images/pairs.glsl"
#include "lib/guidance.glsl"

ivec2 seedSource(uint word) {
    return unpackXY(word);
}

ivec2 ownSource(uint word) {
    return unpackXY(word);
}

float guideError(vec2 source, Wanted wanted) {
    return errorAt(ivec2(floor(source + 0.5)), wanted, FORBIDDEN);
}
