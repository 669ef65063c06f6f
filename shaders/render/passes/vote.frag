#version 330
// The vote pass: from the field to colour.
// RADIUS: 0 1 2 8
#include "lib/anchors.glsl"
#include "lib/vote.glsl"
#include "render/guide_inputs.glsl"
#include "render/paint.glsl"

uniform usampler2D field;
uniform int reach;
#if SUBPIXEL
uniform usampler2D anchors;
#endif

out vec4 colour;

#if !SOURCE_SEGMENTS
// The unused sampler is aliased to a bound one, since a driver may not optimize it away.
#define source_segments field
const uint segment_bits = 0u;
#endif

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordNear(field, pixel, texel);
    vec2 within = vec2(0.5);
#if SUBPIXEL
    // The anchor's fraction of a pixel shifts the lookup too, so strokes move smoothly.
    within = anchorFraction(wordNear(anchors, pixel, texel));
#endif
    PaintMapping mapping = mappingOf(tileOf(own, groupAt(pixel)));
    VoteRules rules = VoteRules(RADIUS, reach, SUBPIXEL == 1, GROUPED, segment_bits, texel);
    vec3 voted = vote(field, groups, paint, source_segments, mapping, rules, pixel, own, within);
#if LAYERED
    voted += baseAt(base, mapping, wordAt(guide, pixel));
#endif
    colour = vec4(voted, 1);
}
