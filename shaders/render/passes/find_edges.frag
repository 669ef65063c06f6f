#version 330
// Finds the edges, one fragment for each cell.
#include "render/passes/edges.glsl"

out uint edges;

void main() {
    edges = edgesOfCell(ivec2(gl_FragCoord.xy) * CELL);
}
