#version 330
// Flags the tiles that a set bit of `cells` reaches, one fragment for each tile.
// A bit reaches BACKWARDS pixels to the left and down, and FORWARDS pixels to the right and up.
// BACKWARDS: 0 34
// FORWARDS: 1 34
#include "render/passes/cells.glsl"

uniform usampler2D cells;  // Their first two words count.

out float flag;

void main() {
    const ivec2 FIRST = ivec2(-FORWARDS), LAST = ivec2(TILE - 1 + BACKWARDS);
    ivec2 own = ivec2(gl_FragCoord.xy) * (TILE / CELL);
    uint found = 0u;
    for (int y = FIRST.y >> 2; y <= LAST.y >> 2; y++) {
        for (int x = FIRST.x >> 2; x <= LAST.x >> 2; x++) {
            uvec4 words = cellAt(cells, own + ivec2(x, y));
            found |= (words.x | words.y) & bitsWithin(ivec2(x, y), FIRST, LAST);
        }
    }
    flag = float(found != 0u);
}
