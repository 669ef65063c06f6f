#version 330
// The chunk pass of stable motion, for a painting of the model.
#include "render/styles/paintings/guidance.glsl"
#include "lib/anchors.glsl"
#include "lib/chunk_search.glsl"
#include "render/field.glsl"

uniform usampler2D guide;
uniform usampler2D anchors;
uniform int levels;
uniform int last_level;
uniform float threshold;
uniform float reach;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(guide, pixel);
    Wanted wanted = wantedAt(pixel, own);
    vec2 to_top = floor(anchorOffset(wordAt(anchors, pixel)));  // as guides.frag wrote it
    LatticeSearch search = LatticeSearch(levels, last_level, threshold, reach);
    writeField(searchLatticeSeeds(search, wanted, wanted.place, to_top), pixel, own);
}
