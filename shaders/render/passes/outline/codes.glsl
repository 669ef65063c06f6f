// A crack is stored as a code of 12 bits: 2 for its kind, 3 for how broken it is, and 7 for its
// strength. A cell has a word for each of those bits, in three textures of four words a texel.
#include "render/passes/outline/cracks.glsl"

const uint SILHOUETTE = 4092u;  // It has every bit after the kind. No other crack is that strong.

// There are 8 steps to each of a piece's 15, so that a piece's strength is not rounded twice.
const float STRENGTH_STEPS = 120.0;

uint codeOf(Crack crack) {
    return crack.kind | uint(crack.broken * 7.0 + 0.5) << 2
        | uint(crack.strength * STRENGTH_STEPS) << 5;
}

Crack crackOf(uint code) {
    float strength = min((float(code >> 5) + 0.5) / STRENGTH_STEPS, 1.0);
    return Crack(code & 3u, strength, float(code >> 2 & 7u) / 7.0);
}

// The lowest four bits of `code`, each at `bit` of a word.
uvec4 toWords(uint code, int bit) {
    return (uvec4(code) >> ivec4(0, 1, 2, 3) & 1u) << bit;
}

uint fromWords(uvec4 words, int bit) {
    uvec4 bits = (words >> bit & 1u) << ivec4(0, 1, 2, 3);
    return bits.x | bits.y | bits.z | bits.w;
}
