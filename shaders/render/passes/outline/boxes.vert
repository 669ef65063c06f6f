#version 330
// Two triangles for each tile of a region, on the far plane, over the part that its box names.

uniform sampler2D boxes;  // left, bottom, right and top, in pixels from the tile's corner
uniform ivec4 region;  // in tiles: x, y, columns, rows
uniform vec2 to_clip;

void main() {
    int index = gl_VertexID / 6, vertex = gl_VertexID % 6;
    ivec2 tile = region.xy + ivec2(index % region.z, index / region.z);
    ivec2 corner = (ivec2(0x32, 0x2C) >> vertex) & 1;  // bit k is the x, or y, of vertex k
    vec4 box = floor(texelFetch(boxes, tile, 0) * 255.0 + 0.5);
    vec2 position = vec2(tile * TILE) + mix(box.xy, box.zw, vec2(corner));
    gl_Position = vec4(position * to_clip - 1.0, 1, 1);
}
