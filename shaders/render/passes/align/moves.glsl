// The inputs of the passes that move pixels to other sources.
#include GUIDANCE

uniform sampler2D saved_field;
uniform float bound;  // No pixel is moved to a source with this guide error or more.

uint savedWord(ivec2 pixel) {
    return wordFromBytes(texelFetch(saved_field, pixel, 0));
}

ivec2 sourceOf(uint word, ivec2 pixel) {
    return unpackXY(word + packXY(pixel)) - MARGIN;
}
