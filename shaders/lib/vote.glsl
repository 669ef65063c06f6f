// The vote (StyleBlit, section 3.2): the mean of the colours that the chunks round a pixel would
// give it. Neighbours mostly share a chunk, so each distinct offset is fetched once and counted.
#include "lib/paint.glsl"

// Give `radius` and the flags as constants, so that the compiler unrolls the loops and drops what
// is not used. A constant 0 for `segment_bits` drops the reading of the exemplar's segments.
struct VoteRules {
    int radius;  // from 0 to 8
    int reach;   // a source further than this from the pixel's own lies across a crease
    bool anchored;  // the chunks are those of stable motion
    bool banked;   // the scene has banks; see lib/words.glsl
    uint segment_bits;  // as for `segmentAtSource`
    uint field_bits;    // those of a field word that hold its offset and its segment's tag
    vec2 texel;         // 1 / the frame's size
};

// The length of the widest vote's row. More neighbours at once would not fit in registers.
const int MOST_VOTERS = 17;

// The field words of some of a pixel's neighbours. One in another bank counts as 0.
struct Voters {
    uint words[MOST_VOTERS];
    int count;
};

// A pixel's field word and its bank.
uvec2 voterAt(usampler2D field, usampler2D banks, VoteRules rules, ivec2 pixel) {
    uint word = wordNear(field, pixel, rules.texel) & rules.field_bits;
    return uvec2(word, bankNear(banks, rules.banked, pixel, rules.texel));
}

// The voters in `rows` rows of the vote's width, from `corner` up, for a pixel of `bank`.
Voters votersFrom(
    usampler2D field, usampler2D banks, VoteRules rules, uint bank, ivec2 corner, int rows
) {
    int side = 2 * rules.radius + 1;
    Voters voters;
    voters.count = rows * side;
    for (int i = 0; i < voters.count; i++) {
        uvec2 found = voterAt(field, banks, rules, corner + ivec2(i % side, i / side));
        voters.words[i] = found.y == bank ? found.x : 0u;
    }
    return voters;
}

// The sum of the colours that `voters` propose, and their count. `own` is the pixel's field word,
// and `own_paint` the colour that it gives, which a vote of radius 1 does not need.
vec4 tally(
    sampler2D paint, usampler2D source_segments, PaintMapping mapping, VoteRules rules,
    ivec2 pixel, uint own, vec3 own_paint, vec2 within, Voters voters
) {
    // Skinning stretches anchored chunks, so sources this near count as one, or they would blur.
    int stretch = rules.anchored ? rules.radius + 1 : 0, counted = 0;
    uint here = packXY(pixel), mine = own + here, word = 0xFFFFFFFFu;
    for (int i = 0; i < voters.count; i++) word = min(word, voters.words[i]);
    uint segment = segmentAtSource(source_segments, rules.segment_bits, mapping, unpackXY(mine));
    vec4 sum = vec4(0);
    do {  // This visits the distinct words in rising order. Another order would round differently.
        int votes = 0;
        uint gap = 0xFFFFFFFFu;
        for (int i = 0; i < voters.count; i++) {
            votes += int(voters.words[i] == word);
            gap = min(gap, voters.words[i] - word - 1u);  // Smaller ones wrap round to be large.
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
    } while (counted < voters.count);
    return sum;
}

// The colour of a pixel whose field word and bank are `own`. `within` is as for `paintAt`.
vec3 vote(
    usampler2D field, usampler2D banks, sampler2D paint, usampler2D source_segments,
    PaintMapping mapping, VoteRules rules, ivec2 pixel, uvec2 own, vec2 within
) {
    int rows = 3;  // A 3x3 vote is taken at once.
    vec3 own_paint = vec3(0);
    if (rules.radius != 1) {
        rows = 1;
        own_paint = paintAt(paint, mapping, unpackXY(own.x + packXY(pixel)), within);
    }
    if (rules.radius == 0) return own_paint;
    vec4 sum = vec4(0);
    for (int row = 0; row <= 2 * rules.radius; row += rows) {
        ivec2 corner = pixel + ivec2(0, row) - rules.radius;
        Voters voters = votersFrom(field, banks, rules, own.y, corner, rows);
        sum += tally(paint, source_segments, mapping, rules, pixel, own.x, own_paint, within, voters);
    }
    return sum.rgb / sum.a;
}
