#version 330
// Finds the borders of a cell that may be cracks. Testing one border takes 16 fetches, so the
// cell's own pixels first rule out most of them, by conditions that every crack meets.
// Antialiasing needs the same pixels, so its edges are found here too.
#include "render/passes/edges.glsl"
#include "render/passes/outline/cracks.glsl"

// Silhouettes whose low pixel is in front, those whose high one is, borders to test, and borders
// that are cracks only if they lie on a bevel.
layout(location = 0) out uvec4 suspects;
layout(location = 1) out uint edges;

// The depths of the cell and of the pixels after it, column by column. Fetches that follow one
// another wait for memory together, so they are made first.
const int SIDE = CELL + 1;
float cell_depths[SIDE * SIDE];

struct Border {
    bvec2 covered;  // its low pixel and its high one
    bool between_segments;
    float squared_turn;  // of the normal, within one segment
    float rise;          // of the depth
    float least_gap;     // in depth, for a crack
};

// The `i`th border along a line of the cell.
Border borderAt(ivec2 corner, ivec2 start, ivec2 way, int i) {
    ivec2 own = start + i * way, next = own + way, low = corner + own, high = corner + next;
    uvec2 words = uvec2(guideAt(low), guideAt(high));
    bool between = !sameTag(words.x, words.y) || bankAt(low) != bankAt(high);
    vec3 turn = between ? vec3(0) : unpackNormal(words.y) - unpackNormal(words.x);
    vec2 depth = vec2(cell_depths[own.x * SIDE + own.y], cell_depths[next.x * SIDE + next.y]);
    float least_gap = SLACK * GAP.x * pixelDepth(min(depth.x, depth.y));
    return Border(bvec2(words), between, dot(turn, turn), depth.y - depth.x, least_gap);
}

// A border's bits in `suspects`, given a border beside it, and one that is two pixels from it.
// At a gap, its rise exceeds the near one's by all of the gap, or the far one's by a third of it.
// At a sharp fold, the normal makes half of its turn across this border and the near one.
uvec4 suspicion(Border own, Border near, Border far) {
    vec2 excesses = sign(own.rise) * (own.rise - vec2(near.rise, far.rise));
    bool gap = excesses.x > 0.0 && max(excesses.x, 3.0 * excesses.y) > own.least_gap;
    vec2 least = SLACK * vec2(gentlestTurn(), 0.25 * TURN.x);
    bool turns = own.squared_turn > least.x * least.x;
    bool sharp = turns && max(own.squared_turn, near.squared_turn) > least.y * least.y;
    bool inside = all(own.covered), tested = inside && (own.between_segments || gap || sharp);
    return uvec4(own.covered.x && !inside, own.covered.y && !inside, tested, turns && !tested);
}

// The suspects among the four borders that a row or a column of the cell crosses.
uvec4 suspectsAlong(ivec2 corner, ivec2 start, ivec2 way) {
    Border a = borderAt(corner, start, way, 0), b = borderAt(corner, start, way, 1);
    Border c = borderAt(corner, start, way, 2), d = borderAt(corner, start, way, 3);
    int stride = bitOf(way, false);
    uvec4 bits = suspicion(a, b, c) | suspicion(b, a, d) << stride
        | suspicion(c, d, a) << 2 * stride | suspicion(d, c, b) << 3 * stride;
    return bits << bitOf(start, way.y == 1);
}

uvec4 rowAndColumn(ivec2 corner, int i) {
    return suspectsAlong(corner, ivec2(0, i), ivec2(1, 0))
        | suspectsAlong(corner, ivec2(i, 0), ivec2(0, 1));
}

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * CELL;
    edges = edgesOfCell(corner);
    for (int x = 0; x < SIDE; x++) {
        for (int y = 0; y < SIDE; y++) cell_depths[x * SIDE + y] = depthAt(corner + ivec2(x, y));
    }
    // This is not a loop, so that the compiler sees that each pixel need be fetched only once.
    suspects = rowAndColumn(corner, 0) | rowAndColumn(corner, 1)
        | rowAndColumn(corner, 2) | rowAndColumn(corner, 3);
    if (suspects == uvec4(0) && edges == 0u) discard;
    gl_FragDepth = 0.5;  // The depth test then keeps find_cracks.frag to these cells.
}
