#version 330
// Algorithm 1's NearestSeed depends only on the jitter, so it is solved once for a repeating tile.
#include "lib/seeds.glsl"

out uint nibbles;

void main() {
    // Starting one period out keeps the neighbouring cells positive.
    nibbles = nearestCells(ivec2(gl_FragCoord.xy) + SEED_TILE, SEED_TILE);
}
