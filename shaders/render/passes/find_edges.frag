#version 330
// Finds the tiles in which an edge touches any pixel, one fragment for each tile.
// Rows are compared only at their two ends. An edge that needs smoothing either reaches an end
// or has a step, which shows along the row.
#include "render/passes/edges.glsl"

out float has_edge;

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * TILE - 1;
    uvec2 first_below = uvec2(0), last_below = uvec2(0);
    bool found = false;
    for (int y = 0; y < TILE + 2 && !found; y++) {
        uvec2 first = surfaceAt(corner + ivec2(0, y)), last = first;
        for (int x = 1; x < TILE + 2; x++) {
            uvec2 next = surfaceAt(corner + ivec2(x, y));
            found = found || apart(last, next);
            last = next;
        }
        found = found || (y > 0 && (apart(first, first_below) || apart(last, last_below)));
        first_below = first;
        last_below = last;
    }
    has_edge = float(found);
}
