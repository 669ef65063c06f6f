// Reading the picture that is mixed. An EDITED one comes with a change of lightness to make first,
// and the share of the texture's change that each pixel takes.
#include "synthesis/laplacian/lab.glsl"
#include "synthesis/laplacian/levels.glsl"

uniform sampler2D picture, edits;

vec2 editAt(ivec2 pixel) {
#if EDITED
    return fetchNear(edits, pixel).xy;
#else
    return vec2(0, 1);
#endif
}

// The lightness composited over grey, so that a transparent pixel's colour does not count.
float seenLightness(float lightness, float opacity) {
    return mix(0.5, lightness, opacity);
}
