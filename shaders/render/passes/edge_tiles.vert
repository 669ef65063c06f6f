#version 330
// Draws the tiles of a region that hold an edge; the others collapse to a point.
// With FILLED, the tiles that the model covers wholly are kept too.
#include "render/passes/tile_grid.glsl"

uniform sampler2D edge_tiles;
uniform sampler2D depths;
uniform vec4 to_clip;  // scale and offset from the grid's pixels

void main() {
    ivec2 tile = ownTile(), corner = ownCorner();
    vec2 position = vec2((tile + corner) * TILE) * to_clip.xy + to_clip.zw;
    bool kept = texelFetch(edge_tiles, tile, 0).r > 0.5;
#if FILLED
    kept = kept || texelFetch(depths, tile * TILE, 0).r < 1.0;
#endif
    gl_Position = vec4(kept ? position : vec2(-2), 0, 1);
}
