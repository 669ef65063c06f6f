// The jittered seed hierarchy of StyleBlit's Algorithm 1. It repeats every SEED_TILE pixels.
#include "lib/hash.glsl"

// SeedPoint: the seed of the level's cell `cell`. A hash stands in for the jitter table.
ivec2 seedPoint(ivec2 cell, int level) {
    ivec2 corner = cell << level;
    ivec2 wrapped = corner & (SEED_TILE - 1);
    uint bits = scrambled(uint(wrapped.x | wrapped.y << 12 | level << 24) * 0x9E3779B1u);
    return corner + ivec2(uvec2(bits, bits << 8) >> uint(32 - level));
}

// NearestSeed, given a nibble from the nearest-seed tile: which of the nine cells holds it.
ivec2 nearestSeed(ivec2 pixel, int level, uint nibble) {
    ivec2 towards = ivec2(uvec2(nibble, nibble >> 2) & 3u) - 1;
    return seedPoint((pixel >> level) + towards, level);
}
