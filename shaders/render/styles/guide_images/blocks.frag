#version 330
// Chooses one offset for each block of the target: that of the lookup in it whose surroundings in
// the source are most like the block's. A single pixel cannot tell equally near sources apart.
// BLOCK: 16
#include "render/styles/guide_images/pairs.glsl"

uniform usampler2D lookups;
uniform ivec2 last_pixel;

out uint offset;

const int SIDE = 4;  // of the grid of candidates, and of that of probes
const int COUNT = SIDE * SIDE;
const int PROBE_STEP = 12;
const float WORST = 96.0;  // A probe's error is capped, so that one cannot outweigh the rest.
const float NONE = 1e30;

ivec2 gridPoint(int index, ivec2 middle, int step) {
    ivec2 place = ivec2(index % SIDE, index / SIDE);
    return clamp(middle + (2 * place - (SIDE - 1)) * step / 2, ivec2(0), last_pixel);
}

void main() {
    ivec2 middle = ivec2(gl_FragCoord.xy) * BLOCK + BLOCK / 2;
    // In pictures of one size, staying in place wins a tie: what has not moved keeps its paint.
    ivec2 shifts[COUNT + 1];
    float sums[COUNT + 1];
    shifts[0] = ivec2(0);
    sums[0] = last_pixel == last_source ? 0.0 : NONE;
    for (int i = 0; i < COUNT; i++) {
        ivec2 pixel = gridPoint(i, middle, BLOCK / SIDE);
        uint word = wordAt(lookups, pixel);
        shifts[i + 1] = unpackXY(word) - pixel;
        sums[i + 1] = word == 0u ? NONE : 0.0;
    }
    for (int i = 0; i < COUNT; i++) {
        ivec2 probe = gridPoint(i, middle, PROBE_STEP);
        uint word = wordAt(lookups, probe);
        if (word == 0u) continue;
        Wanted wanted = wantedAt(probe, word);
        for (int k = 0; k <= COUNT; k++) {
            sums[k] += min(errorAt(probe + shifts[k], wanted, WORST), WORST);
        }
    }
    int best = 0;
    for (int k = 1; k <= COUNT; k++) {
        best = sums[k] < sums[best] ? k : best;
    }
    offset = packXY(shifts[best]);
}
