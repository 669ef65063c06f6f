#version 330
// Draws two triangles for each block of 2x2 tiles that holds an edge; the others collapse to a
// point. With FILLED, the blocks that the model covers wholly are kept too.

uniform sampler2D flags;  // filtered, so that one fetch reads a whole block
uniform sampler2D depths;
uniform ivec4 region;  // in blocks: x, y, columns, rows
uniform vec4 to_clip;  // scale and offset from the grid's pixels

void main() {
    int index = gl_VertexID / 6;
    ivec2 block = region.xy + ivec2(index % region.z, index / region.z);
    // Bit k of each number is the x, or the y, of vertex k.
    ivec2 corner = (ivec2(0x32, 0x2C) >> gl_VertexID % 6) & 1;
    vec2 position = vec2((block + corner) * 2 * TILE) * to_clip.xy + to_clip.zw;
    bool kept = textureLod(flags, vec2(2 * block + 1) / vec2(textureSize(flags, 0)), 0.0).r > 0.1;
#if FILLED
    kept = kept || texelFetch(depths, block * 2 * TILE, 0).r < 1.0;
#endif
    gl_Position = vec4(kept ? position : vec2(-2), 0, 1);
}
