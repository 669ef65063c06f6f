#version 330
// The vote (StyleBlit, section 3.2): the mean of the colours that the chunks round a pixel would
// give it. Neighbours mostly share a chunk, so each distinct offset is fetched once and counted.
#include "lib/anchors.glsl"
#include "render/groups.glsl"
#include "render/paint.glsl"

uniform usampler2D field;
uniform usampler2D guide;
uniform usampler2D groups;
uniform vec2 texel;
uniform int reach;  // a source further than this from the pixel's own lies across a crease

out vec4 colour;

// RADIUS: 0 1 2 8
const int SIDE = 2 * RADIUS + 1;
const int ROWS = RADIUS == 1 ? 3 : 1;  // taken at once; more would not stay in registers
const int COUNT = ROWS * SIDE;
// A skin stretches its chunks. Sources this near are of one chunk, which mixing would blur.
const int STRETCH = GLIDING * (RADIUS + 1);

#if GLIDING
uniform usampler2D anchors;
#endif

#if GLIDING && RADIUS > 1
vec3 own_paint;  // fetched once, by main

// A wide vote fetches for every row, and blurs anyway, so other chunks go unfiltered.
vec3 paintNear(uint source, vec2 within) {
    vec2 size = vec2(textureSize(paint, 0));
    vec2 texels = paintCoord(source, within) * size;
    return texelFetch(paint, ivec2(clamp(texels, vec2(0), size - 1.0)), 0).rgb;
}
#endif

// The weighted colour and the weight of the ROWS rows of neighbours from `corner` up.
vec4 tally(ivec2 pixel, uint own, vec2 within, ivec2 corner) {
    uint ballots[COUNT], ballot = 0xFFFFFFFFu, group = groupNear(groups, pixel, texel);
    for (int i = 0; i < COUNT; i++) {
        ivec2 voter = corner + ivec2(i % SIDE, i / SIDE);
        uint word = wordNear(field, voter, texel);
        ballots[i] = groupNear(groups, voter, texel) == group ? word : 0u;
        ballot = min(ballot, ballots[i]);
    }
    vec4 sum = vec4(0);
    uint here = packXY(pixel), mine = own + here, own_segment = sourceSegment(mine);
    int counted = 0;
    do {  // through the distinct ballots in rising order
        int votes = 0;
        uint gap = 0xFFFFFFFFu;
        for (int i = 0; i < COUNT; i++) {
            votes += int(ballots[i] == ballot);
            gap = min(gap, ballots[i] - ballot - 1u);  // smaller ones wrap round to be large
        }
        uint theirs = ballot + here;
        int apart = wordDistance(theirs, mine);
        bool valid = sameTag(theirs, mine) && apart <= reach && sourceSegment(theirs) == own_segment;
#if GLIDING && RADIUS > 1
        vec3 proposed = valid && apart > STRETCH ? paintNear(theirs, within) : own_paint;
#else
        vec3 proposed = paintAt(valid && apart > STRETCH ? theirs : mine, within);
#endif
        sum += vec4(proposed, 1) * float(valid ? votes : 0);
        counted += votes;
        ballot += gap + 1u;
    } while (counted < COUNT);
    return sum;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordNear(field, pixel, texel);
    choosePaint(own, groupNear(groups, pixel, texel));
    vec2 within = vec2(0.5);
#if GLIDING
    // The part of a pixel by which the anchor has moved counts too, so strokes do not jump.
    within = fract(anchorOffset(wordAt(anchors, pixel)));
#endif
#if GLIDING && RADIUS > 1
    own_paint = paintAt(own + packXY(pixel), within);
#endif
#if RADIUS == 0
    vec4 sum = vec4(paintAt(own + packXY(pixel), within), 1);
#else
    vec4 sum = vec4(0);
    for (int row = 0; row < SIDE; row += ROWS) {
        sum += tally(pixel, own, within, pixel + ivec2(0, row) - RADIUS);
    }
#endif
    colour = vec4(sum.rgb / sum.a, 1);
#if LAYERED
    colour.rgb += baseAt(wordAt(guide, pixel));
#endif
}
