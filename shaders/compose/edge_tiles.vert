#version 330
// Two triangles for each tile of a region; those of tiles without an edge collapse to a point.

uniform sampler2D edge_tiles;
uniform ivec4 region;  // in tiles: x, y, columns, rows
uniform vec2 frame_size;

void main() {
    int index = gl_VertexID / 6, vertex = gl_VertexID % 6;
    ivec2 tile = region.xy + ivec2(index % region.z, index / region.z);
    ivec2 corner = (ivec2(0x32, 0x2C) >> vertex) & 1;  // bit k is the x, or y, of vertex k
    vec2 position = vec2((tile + corner) * TILE) / frame_size * 2.0 - 1.0;
    gl_Position = vec4(texelFetch(edge_tiles, tile, 0).r > 0.5 ? position : vec2(-2), 0, 1);
}
