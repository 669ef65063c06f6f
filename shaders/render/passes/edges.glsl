// The edges that antialiasing smooths: silhouettes, borders between objects, and creases.
#include "render/guide_inputs.glsl"

uniform int crease;  // A larger jump in the guide words' xy is an edge.
uniform uint last_tag;  // Higher tags count as this; with 1, only the mask has edges.

#if BY_DEPTH
uniform sampler2D depths;  // used in place of an xy that can jump on a smooth surface
#endif

// A guide word and its group.
uvec2 surfaceAt(ivec2 pixel) {
    uint word = guideAt(pixel);
#if BY_DEPTH
    float depth = textureLod(depths, (vec2(pixel) + 0.5) * texel, 0.0).x;
    word = packXY(ivec2(depth * 4095.0, 0)) | word & TAG_MASK;
#endif
    return uvec2(word, groupAt(pixel));
}

// Whether an edge lies between two neighbouring pixels, given their `surfaceAt`.
bool apart(uvec2 a, uvec2 b) {
    bool bordering = min(a.x & TAG_MASK, last_tag) != min(b.x & TAG_MASK, last_tag);
    return bordering || a.y != b.y || wordDistance(a.x, b.x) > crease;
}
