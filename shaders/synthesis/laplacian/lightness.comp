#version 430
// The first level of a picture's pyramid, and a copy of the picture, which the result may replace.
#include "synthesis/laplacian/picture.glsl"

layout(binding = 0, r32f) writeonly uniform image2D lightness;
layout(binding = 1, r32ui) writeonly uniform uimage2D copy;

void main() {
    if (isIdle()) return;
    vec4 colour = texelFetch(picture, ownPixel(), 0);
    uint word = packUnorm4x8(mix(colour, vec4(0), isnan(colour)));
    colour = unpackUnorm4x8(word);
    float own = lightnessOf(toLab(colour.rgb)) + editAt(ownPixel()).x;
    imageStore(lightness, ownPixel(), vec4(seenLightness(own, colour.a)));
    imageStore(copy, ownPixel(), uvec4(word));
}
