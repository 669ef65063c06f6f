// The edges that antialiasing smooths: silhouettes, borders between objects, and creases.
#include "render/guide_inputs.glsl"
#include "render/passes/cells.glsl"

uniform int crease;  // A larger jump in the guide words' xy is an edge.
uniform uint last_tag;  // Higher tags count as this; with 1, only the mask has edges.

// A guide word and its bank.
uvec2 surfaceAt(ivec2 pixel) {
#if SILHOUETTES
    return uvec2(depthAt(pixel) < 1.0, 0);
#elif BY_DEPTH
    // The depth stands in for an xy that can jump on a smooth surface.
    uint word = packXY(ivec2(depthAt(pixel) * 4095.0, 0)) | guideAt(pixel) & TAG_MASK;
    return uvec2(word, bankAt(pixel));
#else
    return uvec2(guideAt(pixel), bankAt(pixel));
#endif
}

// Whether an edge lies between two neighbouring pixels, given their `surfaceAt`.
bool apart(uvec2 a, uvec2 b) {
    bool bordering = min(a.x & TAG_MASK, last_tag) != min(b.x & TAG_MASK, last_tag);
    return bordering || a.y != b.y || wordDistance(a.x, b.x) > crease;
}

// The word of the cell whose first pixel is `corner`.
uint edgesOfCell(ivec2 corner) {
    uvec2 column[CELL + 1];
    for (int y = 0; y <= CELL; y++) column[y] = surfaceAt(corner + ivec2(0, y));
    uint edges = 0u;
    for (int x = 0; x < CELL; x++) {
        uvec2 next[CELL + 1];
        for (int y = 0; y <= CELL; y++) next[y] = surfaceAt(corner + ivec2(x + 1, y));
        for (int y = 0; y < CELL; y++) {
            edges |= uint(apart(column[y], next[y])) << bitOf(ivec2(x, y), false);
            edges |= uint(apart(column[y], column[y + 1])) << bitOf(ivec2(x, y), true);
        }
        column = next;
    }
    return edges;
}
