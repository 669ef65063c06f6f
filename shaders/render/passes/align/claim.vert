#version 330
// The chunk under each point of a grid claims a free slot. If several claim one, the last wins.
#include "render/passes/align/scatter.glsl"
#include "render/passes/align/table.glsl"

uniform usampler2D field;
uniform int turn;

flat out uint value;

void main() {
    value = wordAt(field, gridPixel(gl_VertexID));
    ivec2 slot = slotFor(value, turn);
    bool vacant = wordAt(table, slot) == 0u;
    writeTexel(slot, textureSize(table, 0), value != 0u && vacant && findChunk(value).x < 0);
}
