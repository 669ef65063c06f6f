// Where the surface breaks: silhouettes, borders between objects, and creases.
#include "lib/words.glsl"

// A jump of 0.3 in the normal's xy, about 17 degrees. A smooth surface turns that fast only
// where its radius is under four pixels.
const int CREASE = 614;

// A guide word and its object group.
uvec2 surfaceAt(usampler2D guide, usampler2D groups, ivec2 pixel, vec2 texel) {
    return uvec2(wordNear(guide, pixel, texel), groupNear(groups, pixel, texel));
}

bool apart(uvec2 a, uvec2 b) {
    return !sameTag(a.x, b.x) || a.y != b.y || wordDistance(a.x, b.x) > CREASE;
}
