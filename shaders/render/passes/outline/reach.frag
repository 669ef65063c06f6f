#version 330
// Finds the box round the pixels of each tile that a line can reach, one fragment for each tile.
#include "render/passes/outline/planes.glsl"

uniform int reach;

out vec4 box;

void main() {
    ivec2 tile = ivec2(gl_FragCoord.xy), low = ivec2(TILE), high = ivec2(0);
    int runs = (reach + TILE - 1) / TILE;
    for (int y = -reach; y < TILE + reach; y++) {
        for (int run = -runs; run <= runs; run++) {
            uint bits = cracked(planesAt(ivec2(tile.x + run, tile.y * TILE + y)));
            ivec2 span = run * TILE + ivec2(lowestBit(bits) - reach, highestBit(bits) + reach + 1);
            if (bits != 0u && span.x < TILE && span.y > 0) {
                low = min(low, ivec2(span.x, y - reach));
                high = max(high, ivec2(span.y, y + reach + 1));
            }
        }
    }
    box = high.x > 0 ? vec4(clamp(ivec4(low, high), 0, TILE)) / 255.0 : vec4(0);
}
