#version 330
// From each point of a grid, looks to each side for a seam, and lists its pixel with the chunk.
#include "render/passes/align/scatter.glsl"
#include "render/passes/align/table.glsl"
#include "render/guide_inputs.glsl"

uniform usampler2D field;
uniform int reach;  // Sources further apart lie across a crease, which is no seam.

flat out uint value;

void main() {
    int side = gl_VertexID & 3;
    ivec2 pixel = gridPixel(gl_VertexID >> 2), way = sideOf(side);
    uint own = wordAt(field, pixel), other = own;
    for (int i = 0; i < spacing; i++) {
        other = wordNear(field, pixel + way, texel);
        if (other == own) pixel += way;
    }
    uint here = packXY(pixel);
    bool seam = other != own && sameTag(own, other)
        && wordDistance(own + here, other + here) <= reach
        && bankAt(pixel) == bankAt(pixel + way);
    ivec2 slot = findChunk(own).xy;
    int entry = (way.x == 0 ? pixel.x : pixel.y) / spacing % SEAM_BLOCK.x;
    value = uint(pixel.x + 1) | uint(pixel.y) << 16;
    ivec2 size = textureSize(table, 0) * SEAM_BLOCK;
    writeTexel(slot * SEAM_BLOCK + ivec2(entry, side), size, seam && slot.x >= 0);
}
