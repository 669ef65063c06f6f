#version 330
// Tests the borders of a cell that scan.frag suspects, and writes the codes of its cracks.
#include "render/passes/cells.glsl"
#include "render/passes/outline/codes.glsl"

uniform usampler2D suspects;

layout(location = 0) out uvec4 low_codes;
layout(location = 1) out uvec4 middle_codes;
layout(location = 2) out uvec4 high_codes;

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy), corner = cell * CELL;
    uvec4 found = cellAt(suspects, cell);
    uint tested = found.z, curved = found.w, silhouettes = found.x | found.y;
    do {
        int bit = firstBit(curved);
        if (mayBeBevel(corner + pixelOf(bit), acrossOf(bit))) tested |= curved & 1u << bit;
        curved &= curved - 1u;
    } while (curved != 0u);

    low_codes = uvec4(found.xy, silhouettes, silhouettes);
    middle_codes = high_codes = uvec4(silhouettes);
    do {
        int bit = firstBit(tested);
        uint code = tested == 0u ? 0u : codeOf(crackAt(corner + pixelOf(bit), acrossOf(bit)));
        low_codes |= toWords(code, bit);
        middle_codes |= toWords(code >> 4, bit);
        high_codes |= toWords(code >> 8, bit);
        tested &= tested - 1u;
    } while (tested != 0u);
}
