// The jittered seed hierarchy of StyleBlit's Algorithm 1. Level l has one seed in each cell of
// 2^l pixels a side. The pattern repeats every `period` pixels, which is a power of two.
#include "lib/hash.glsl"

// SeedPoint: the seed of the level's cell `cell`. A hash stands in for the jitter table.
ivec2 seedPoint(ivec2 cell, int level, int period) {
    ivec2 corner = cell << level;
    ivec2 wrapped = corner & (period - 1);
    uint bits = scrambled(uint(wrapped.x | wrapped.y << 12 | level << 24) * 0x9E3779B1u);
    return corner + ivec2(uvec2(bits, bits << 8) >> uint(32 - level));
}

// Which of the nine cells round a pixel holds its nearest seed, for each of eight levels.
// Each level takes a nibble, level 1 lowest: two bits each for the x and y of that cell.
uint nearestCells(ivec2 pixel, int period) {
    uint nibbles = 0u;
    for (int level = 8; level >= 1; level--) {
        int least = 1 << 30, nearest = 0;
        for (int x = 0; x < 3; x++) {
            for (int y = 0; y < 3; y++) {
                ivec2 to = seedPoint((pixel >> level) + ivec2(x, y) - 1, level, period) - pixel;
                int squared = to.x * to.x + to.y * to.y;
                if (squared < least) {
                    least = squared;
                    nearest = x | y << 2;
                }
            }
        }
        nibbles = nibbles << 4 | uint(nearest);
    }
    return nibbles;
}

// NearestSeed, given the pixel's `nearestCells`.
ivec2 nearestSeed(ivec2 pixel, int level, uint nibbles, int period) {
    uint nibble = nibbles >> uint(4 * level - 4);
    ivec2 towards = ivec2(uvec2(nibble, nibble >> 2) & 3u) - 1;
    return seedPoint((pixel >> level) + towards, level, period);
}
