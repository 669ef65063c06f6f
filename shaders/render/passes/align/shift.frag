#version 330
// Moves each pixel with its chunk, unless its guide forbids that.
#include "render/passes/align/moves.glsl"
#include "render/passes/align/table.glsl"

uniform usampler2D guide;

out uint offset;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = savedWord(pixel);
    offset = own + uint(findChunk(own).z);
    if (offset == own) discard;
    Wanted wanted = wantedAt(pixel, wordAt(guide, pixel));
    if (!(guideError(vec2(sourceOf(offset, pixel)), wanted) < bound)) discard;
}
