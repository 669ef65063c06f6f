#version 330
// Two triangles for each tile of a region; those of tiles without an edge collapse to a point.
// With FILLED, the tiles that the model covers wholly are kept too.

uniform sampler2D edge_tiles;
uniform sampler2D depths;
uniform ivec4 region;  // in tiles: x, y, columns, rows
uniform vec4 to_clip;  // scale and offset from the grid's pixels

void main() {
    int index = gl_VertexID / 6, vertex = gl_VertexID % 6;
    ivec2 tile = region.xy + ivec2(index % region.z, index / region.z);
    ivec2 corner = (ivec2(0x32, 0x2C) >> vertex) & 1;  // bit k is the x, or y, of vertex k
    vec2 position = vec2((tile + corner) * TILE) * to_clip.xy + to_clip.zw;
    bool kept = texelFetch(edge_tiles, tile, 0).r > 0.5;
#if FILLED
    kept = kept || texelFetch(depths, tile * TILE, 0).r < 1.0;
#endif
    gl_Position = vec4(kept ? position : vec2(-2), 0, 1);
}
