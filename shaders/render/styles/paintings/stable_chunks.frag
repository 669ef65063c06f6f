#version 330
// Algorithm 1 for a painting under stable motion. The top level's chunk comes with the anchor;
// each further level moves it towards the pixel's own lookup, on a lattice that is denser.
#include "render/styles/paintings/guidance.glsl"
#include "lib/anchors.glsl"
#include "render/field.glsl"
#include "render/styles/paintings/lattice.glsl"

uniform usampler2D guide;
uniform usampler2D anchors;
uniform float reach;
uniform int levels;
uniform int last_level;
uniform float threshold;

out uint offset;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(guide, pixel);
    Wanted wanted = wantedAt(pixel, own);
    vec2 stray = floor(anchorOffset(wordAt(anchors, pixel))), source = wanted.place, back = vec2(0);
    float pitch = reach;
    int level = levels, accepted = 0;
    do {
        vec2 candidate = wanted.place + stray - back;
        if (guideError(candidate, wanted) < threshold) {
            source = candidate;
            accepted = level;
            level = 0;
        }
        pitch *= 0.4;
        back = floor(nearestInLattice(stray, pitch) + 0.5);
    } while (--level >= last_level);
    offset = fieldWord(ivec2(source), pixel, own, accepted);
}
