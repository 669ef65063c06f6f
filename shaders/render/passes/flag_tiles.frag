#version 330
// Flags the tiles that a set bit of `cells` can reach, one fragment for each tile.
#include "render/passes/cells.glsl"

uniform usampler2D cells;  // Their first two words count.
uniform ivec2 reach;  // from a bit's pixel: backwards, which is left or down, and forwards

out float flag;

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * TILE;
    ivec2 first = corner - reach.y, last = corner + TILE - 1 + reach.x, cell = first >> 2;
    uint found = 0u;
    do {
        uvec2 words = cellAt(cells, cell).xy;
        found |= (words.x | words.y) & bitsWithin(cell, first, last);
        cell = nextCell(cell, first, last);
    } while (cell.y <= last.y >> 2);
    flag = float(found != 0u);
}
