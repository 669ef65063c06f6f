#version 330
// Algorithm 1's NearestSeed depends only on the jitter, so it is solved once for a repeating tile.
// Each level takes a nibble, level 1 lowest: two bits each for the x and y of the winning cell.
#include "lib/seeds.glsl"

out uint nibbles;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) + SEED_TILE;  // keeps neighbouring cells positive
    nibbles = 0u;
    for (int level = 8; level >= 1; level--) {
        int least = 1 << 30, winner = 0;
        for (int x = 0; x < 3; x++) {
            for (int y = 0; y < 3; y++) {
                ivec2 to = seedPoint((pixel >> level) + ivec2(x, y) - 1, level) - pixel;
                int squared = to.x * to.x + to.y * to.y;
                if (squared < least) {
                    least = squared;
                    winner = x | y << 2;
                }
            }
        }
        nibbles = nibbles << 4 | uint(winner);
    }
}
