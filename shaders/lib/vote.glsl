// The vote (StyleBlit, section 3.2): the mean of the colours that the chunks round a pixel would
// give it. Neighbours mostly share a chunk, so each distinct offset is fetched once and counted.
#include "lib/paint.glsl"

// Give `radius` and the flags as constants, so that the compiler unrolls the loops and drops what
// is not used. A constant 0 for `segment_bits` drops the reading of the exemplar's segments.
struct VoteRules {
    int radius;  // from 0 to 8
    int reach;   // a source further than this from the pixel's own lies across a crease
    bool anchored;  // the chunks are those of stable motion
    bool grouped;   // the scene has groups; see lib/words.glsl
    uint segment_bits;  // as for `segmentAtSource`
    vec2 texel;         // 1 / the frame's size
};

// The length of the widest vote's row. More neighbours at once would not fit in registers.
const int MOST_VOTERS = 17;

// The sum of the colours that `rows` rows of neighbours propose, from `corner` up, and their count.
// `own` is the pixel's field word, and `own_paint` the colour that it gives.
vec4 voteOfRows(
    usampler2D field, usampler2D groups, sampler2D paint, usampler2D source_segments,
    PaintMapping mapping, VoteRules rules,
    ivec2 pixel, uint own, vec3 own_paint, vec2 within, ivec2 corner, int rows
) {
    int side = 2 * rules.radius + 1, count = rows * side;
    uint words[MOST_VOTERS], word = 0xFFFFFFFFu;
    uint group = groupNear(groups, rules.grouped, pixel, rules.texel);
    for (int i = 0; i < count; i++) {
        ivec2 voter = corner + ivec2(i % side, i / side);
        uint found = wordNear(field, voter, rules.texel);
        words[i] = groupNear(groups, rules.grouped, voter, rules.texel) == group ? found : 0u;
        word = min(word, words[i]);
    }
    // Skinning stretches anchored chunks, so sources this near count as one, or they would blur.
    int stretch = rules.anchored ? rules.radius + 1 : 0, counted = 0;
    uint here = packXY(pixel), mine = own + here;
    uint segment = segmentAtSource(source_segments, rules.segment_bits, mapping, unpackXY(mine));
    vec4 sum = vec4(0);
    do {  // This visits the distinct words in rising order.
        int votes = 0;
        uint gap = 0xFFFFFFFFu;
        for (int i = 0; i < count; i++) {
            votes += int(words[i] == word);
            gap = min(gap, words[i] - word - 1u);  // Smaller ones wrap round to be large.
        }
        uint theirs = word + here;
        ivec2 source = unpackXY(theirs);
        int apart = wordDistance(theirs, mine);
        bool valid = sameTag(theirs, mine) && apart <= rules.reach
            && segmentAtSource(source_segments, rules.segment_bits, mapping, source) == segment;
        bool differs = valid && apart > stretch;
        vec3 proposed;
        if (rules.anchored && rules.radius > 1) {
            // A wide vote fetches for every row, and blurs anyway, so other chunks go unfiltered.
            proposed = differs ? unfilteredPaintAt(paint, mapping, source, within) : own_paint;
        } else {
            proposed = paintAt(paint, mapping, unpackXY(differs ? theirs : mine), within);
        }
        sum += vec4(proposed, 1) * float(valid ? votes : 0);
        counted += votes;
        word += gap + 1u;
    } while (counted < count);
    return sum;
}

// The colour of a pixel whose field word is `own`. `within` is as for `paintAt`.
vec3 vote(
    usampler2D field, usampler2D groups, sampler2D paint, usampler2D source_segments,
    PaintMapping mapping, VoteRules rules, ivec2 pixel, uint own, vec2 within
) {
    int rows = 3;  // A 3x3 vote is taken at once, and does not read `own_paint`.
    vec3 own_paint = vec3(0);
    if (rules.radius != 1) {
        rows = 1;
        own_paint = paintAt(paint, mapping, unpackXY(own + packXY(pixel)), within);
    }
    if (rules.radius == 0) return own_paint;
    vec4 sum = vec4(0);
    for (int row = 0; row <= 2 * rules.radius; row += rows) {
        sum += voteOfRows(
            field, groups, paint, source_segments, mapping, rules,
            pixel, own, own_paint, within, pixel + ivec2(0, row) - rules.radius, rows);
    }
    return sum.rgb / sum.a;
}
