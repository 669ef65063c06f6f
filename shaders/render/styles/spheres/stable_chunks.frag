#version 330
// The chunk pass of stable motion, for a sphere.
#include "lib/anchors.glsl"
#include "render/field.glsl"
#include "render/styles/spheres/search.glsl"

uniform usampler2D guide;
uniform usampler2D anchors;
uniform vec2 texel;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordNear(guide, pixel, texel), anchor = wordNear(anchors, pixel, texel);
    ChunkSource found = searchStableSeeds(
        ownSearch(), unpackNormal(own), anchorOffset(anchor), anchor & TAG_MASK);
    writeField(found, pixel, own);
}
