#version 430
// Mixes one level (Eq. 6 and 7) and collapses it. The picture's Laplacian pyramid is never stored:
// a level's texel holds the Gaussian level, and the change that the texture has made to it so far.
// So with no texture the picture comes back exactly. Each invocation does four pixels.
#include "synthesis/laplacian/picture.glsl"

uniform sampler2D coarser, finer, bands;
uniform usampler2D copy;
uniform ivec2 offset;  // of the picture in `bands`, which repeats
uniform float gain, sharpness;
#if FINEST
layout(binding = 0, rgba8) writeonly uniform image2D result;
#else
layout(binding = 0, rg32f) writeonly uniform image2D result;
#endif

// Eq. 6 with the larger term taken out, so that no exponent is positive.
float smoothMax(float u, float v, float k) {
    float high = max(u, v), low = min(u, v);
    return high + log(1.0 + (exp(k * (low - high)) - exp(-k * high))) / k;
}

float changeAt(ivec2 pixel, float gaussian, vec2 enlarged) {
    float own = gaussian - enlarged.x;
    float added = gain * texelFetch(bands, wrapped(pixel + offset, textureSize(bands, 0)), 0).x;
    float stronger = abs(own) >= abs(added) ? own : added;
    return sign(stronger) * smoothMax(abs(own), abs(added), sharpness) - own + enlarged.y;
}

void collapse(ivec2 pixel, vec2 enlarged) {
#if FINEST
    vec4 colour = unpackUnorm4x8(texelFetch(copy, min(pixel, textureSize(copy, 0) - 1), 0).x);
    vec3 lab = toLab(colour.rgb);
    vec2 edit = editAt(pixel);
    float own = lightnessOf(lab) + edit.x;
    float mixed = own + edit.y * changeAt(pixel, seenLightness(own, colour.a), enlarged);
    imageStore(result, pixel, colour.a > 0.0 ? vec4(withLightness(lab, mixed), colour.a) : colour);
#else
    float gaussian = fetchNear(finer, pixel).x;
    imageStore(result, pixel, vec4(gaussian, changeAt(pixel, gaussian, enlarged), 0, 0));
#endif
}

void main() {
    if (isIdle()) return;
    VISIT_QUAD(coarser, collapse)
}
