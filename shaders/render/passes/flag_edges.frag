#version 330
// Flags the tiles in which an edge touches any pixel, one fragment for each tile.
#include "render/passes/cells.glsl"

uniform usampler2D edges;

out float flag;

void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * 2;  // A tile is two cells a side.
    uint found = 0u;
    for (int i = 0; i < 2; i++) {
        found |= cellAt(edges, first + ivec2(0, i)) | cellAt(edges, first + ivec2(1, i));
        found |= cellAt(edges, first + ivec2(-1, i)) & LAST_COLUMN;
        found |= cellAt(edges, first + ivec2(i, -1)) & LAST_ROW;
    }
    flag = float(found != 0u);
}
