// A pixel of the source or the target is a list of 32-bit words, four to a layer:
//
//   colour    RGBA, a byte each. In the target it is the photo or, with CREASES, the guide word.
//   area      only if MASKED. The low half is a kind: a target pixel is painted from source pixels
//             of its own kind, and kind 0 takes no part. The high half keeps target areas apart.
//   guides    GUIDE_WORDS of them, each with four channels of 8 bits or, if DEEP, two of 16.

// GUIDE_WORDS: 0 9
#if MASKED
const int FIRST_GUIDE = 2;
#else
const int FIRST_GUIDE = 1;
#endif
const int WORDS = FIRST_GUIDE + GUIDE_WORDS;
const int LAYERS = (WORDS + 3) / 4;
const uint KIND = 0xFFFFu;

uvec4 wordsAt(usampler2DArray image, ivec2 pixel, int layer) {
    return texelFetch(image, ivec3(pixel, layer), 0);
}

uint areaOf(uvec4 first_words) {
#if MASKED
    return first_words.y;
#else
    return 1u;
#endif
}

uint areaAt(usampler2DArray image, ivec2 pixel) {
    return areaOf(wordsAt(image, pixel, 0));
}

// Converting through signed integers saves a software driver several instructions.
vec4 bytesOf(uint word) {
    return vec4(ivec4(word & 255u, word >> 8 & 255u, word >> 16 & 255u, word >> 24));
}

// Faster than bytesOf: the middle bytes are not shifted, so divide their weights by RAW_BYTE.
vec4 rawBytesOf(uint word) {
    return vec4(ivec4(word & 0xFFu, word & 0xFF00u, word & 0xFF0000u, word >> 24));
}

const vec4 RAW_BYTE = vec4(1, 256, 65536, 1);

vec2 halvesOf(uint word) {
    return vec2(ivec2(word & 0xFFFFu, word >> 16));
}

// A match is the centre of a source patch.
uint packMatch(ivec2 centre) {
    return uint(centre.x) | uint(centre.y) << 16;
}

ivec2 unpackMatch(uint match) {
    return ivec2(match & 0xFFFFu, match >> 16);
}

ivec2 matchAt(usampler2D matches, ivec2 pixel) {
    return unpackMatch(texelFetch(matches, pixel, 0).x);
}
