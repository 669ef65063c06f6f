// The guide and the field hold one 32-bit word a pixel: y (12 bits), x (12 bits), tag (8 bits).
// In the guide, xy is the normal if the exemplar is a sphere, and otherwise the pixel's own
// lookup. In the field it is the offset from the pixel to its source.
// The tag is 1 + segment id % 255, and the background's whole word is 0. A scene of more than 255
// segments also keeps each pixel's bank, segment id / 255, in a second texture.

const uint TAG_MASK = 255u;

// Packs x and y. It is linear, with wraparound, so packed positions and offsets add as integers.
uint packXY(ivec2 xy) {
    return (uint(xy.x) << 8) + (uint(xy.y) << 20);
}

ivec2 unpackXY(uint word) {
    return ivec2((word >> 8) & 4095u, word >> 20);
}

// A segment's tag in the low byte, and its bank above that.
uint splitSegment(uint id) {
    return 1u + id % 255u | id / 255u << 8;
}

// The segment of a guide or field word.
uint segmentOf(uint word, uint bank) {
    return (word & TAG_MASK) - 1u + 255u * bank;
}

bool sameTag(uint a, uint b) {
    return ((a ^ b) & TAG_MASK) == 0u;
}

// The distance between the xy of two words, in |x| + |y|.
int wordDistance(uint a, uint b) {
    ivec2 difference = abs(unpackXY(a) - unpackXY(b));
    return difference.x + difference.y;
}

// A word as an RGBA8 colour, and back.
vec4 wordToBytes(uint word) {
    return vec4(ivec4(uvec4(word, word >> 8, word >> 16, word >> 24) & 255u)) / 255.0;
}

uint wordFromBytes(vec4 texel) {
    uvec4 bytes = uvec4(ivec4(texel * 255.0 + 0.5));
    return bytes.x | bytes.y << 8 | bytes.z << 16 | bytes.w << 24;
}

uint wordAt(usampler2D words, ivec2 pixel) {
    return texelFetch(words, pixel, 0).x;
}

// `wordAt` for a pixel that may lie outside the frame, which the sampler clamps. On llvmpipe it is
// slightly quicker, too. `texel` is 1 / size.
uint wordNear(usampler2D words, ivec2 pixel, vec2 texel) {
    return textureLod(words, (vec2(pixel) + 0.5) * texel, 0.0).x;
}

// A pixel's bank. Give `banked` as a constant, so that a scene without banks pays no fetch.
uint bankNear(usampler2D banks, bool banked, ivec2 pixel, vec2 texel) {
    return banked ? wordNear(banks, pixel, texel) : 0u;
}
