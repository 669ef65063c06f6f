#version 330
// Packs the cracks of four cells side by side into a word for each of their rows: 16 bits for its
// right cracks, and then 16 for its top ones.
#include "render/passes/cells.glsl"

uniform usampler2D cells;

out uvec4 rows;

void main() {
    rows = uvec4(0);
    for (int i = 0; i < 4; i++) {
        uvec2 kinds = cellAt(cells, ivec2(gl_FragCoord.xy) * ivec2(4, 1) + ivec2(i, 0)).xy;
        rows |= (uvec4(kinds.x | kinds.y) >> CELL * ivec4(0, 1, 2, 3) & 0xF000Fu) << CELL * i;
    }
}
