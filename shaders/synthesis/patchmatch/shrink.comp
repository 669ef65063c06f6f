#version 430
// One level of a pyramid from the next finer: the mean of two by two pixels.
#include "gpu/invocation.glsl"
#include "synthesis/patchmatch/texels.glsl"

uniform usampler2DArray finer;
layout(binding = 0) writeonly uniform uimage2DArray coarser;

// The weighted mean of four pixels' words, channel by channel.
uint meanWord(uvec4 words, vec4 shares, int index) {
#if DEEP
    if (index > 0) {
        mat4x2 halves = mat4x2(halvesOf(words.x), halvesOf(words.y), halvesOf(words.z), halvesOf(words.w));
        ivec2 mean = ivec2(halves * shares + 0.5);
        return uint(mean.x) | uint(mean.y) << 16;
    }
#endif
    mat4 bytes = mat4(bytesOf(words.x), bytesOf(words.y), bytesOf(words.z), bytesOf(words.w));
    uvec4 mean = uvec4(ivec4(bytes * shares + 0.5));
    return mean.x | mean.y << 8 | mean.z << 16 | mean.w << 24;
}

void main() {
    if (isIdle()) return;
    ivec2 a = 2 * ownPixel(), b = a + ivec2(1, 0), c = a + ivec2(0, 1), d = a + 1;
    // Only the pixels of the highest area id count, so that thin areas do not vanish into a mask.
    uvec4 areas = uvec4(areaAt(finer, a), areaAt(finer, b), areaAt(finer, c), areaAt(finer, d));
    uint area = max(max(areas.x, areas.y), max(areas.z, areas.w));
    vec4 shares = vec4(equal(areas, uvec4(area)));
    shares /= dot(shares, vec4(1));
    for (int layer = 0; layer < LAYERS; layer++) {
        uvec4 p = wordsAt(finer, a, layer), q = wordsAt(finer, b, layer);
        uvec4 r = wordsAt(finer, c, layer), s = wordsAt(finer, d, layer), mean;
        for (int i = 0; i < 4; i++) {
            mean[i] = meanWord(uvec4(p[i], q[i], r[i], s[i]), shares, 4 * layer + i);
        }
#if MASKED
        if (layer == 0) mean.y = area;
#endif
        imageStore(coarser, ivec3(ownPixel(), layer), mean);
    }
}
