#version 330
// Fits a straight line to the staircase of cracks round each cracked pixel.
#include "render/passes/outline/cracks.glsl"
#include "render/passes/outline/pieces.glsl"
#include "render/passes/outline/planes.glsl"

out uint word;

const int REACH = 4;
const float FALLOFF = -0.1;  // of the weights, with the squared distance
// Pieces fade in over this range of summed weights, which hides specks. A long line has 5.6.
const vec2 SUPPORT = vec2(1.8, 3.4);

// The direction out of the surface in front. A fold has none.
vec2 outwards(uint kind, vec2 across) {
    return kind == FOLD ? vec2(0) : kind == LOW_IN_FRONT ? across : -across;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uvec4 own = planesAt(ivec2(pixel.x >> 4, pixel.y)) >> (pixel.x & 15) & 1u;
    if (cracked(own) == 0u) discard;
    uvec2 kinds = own.xz | own.yw << 1;
    bool top = kinds.x == 0u || (kinds.x == FOLD && kinds.y != 0u);
    ivec2 across = top ? ivec2(0, 1) : ivec2(1, 0);
    uint kind = top ? kinds.y : kinds.x;
    vec2 facing = outwards(kinds.x, vec2(1, 0)) + outwards(kinds.y, vec2(0, 1));
    vec2 middle = 0.5 * vec2(across);

    vec3 sums = vec3(0), squares = vec3(0);
    vec2 side = vec2(0);
    float support = 0.0;
    for (int y = -REACH; y <= REACH && kind != 0u; y++) {  // llvmpipe runs on after a discard.
        uvec4 row = planesFrom(pixel + ivec2(-REACH, y)) & (2u << 2 * REACH) - 1u;
        uvec2 bits = row.xy | row.zw << 16;  // right cracks, then top ones
        for (uint left = bits.x | bits.y; left != 0u; left &= left - 1u) {
            int bit = lowestBit(left);
            uint found = (bits.x >> bit & 1u) | (bits.y >> bit & 1u) << 1;
            vec2 way = bit < 16 ? vec2(1, 0) : vec2(0, 1), out_of = outwards(found, way);
            vec2 place = vec2((bit & 15) - REACH, y) + 0.5 * way - middle;
            float weight = exp(FALLOFF * dot(place, place));
            support += weight;
            // The far side of something thin is another line. A crack of another kind may be too.
            if (dot(out_of, facing) < 0.0) weight = 0.0;
            if ((found == FOLD) != (kind == FOLD)) weight *= 0.15;
            sums += weight * vec3(place, 1);
            squares += weight * place.xyx * place.xyy;
            side += weight * out_of;
        }
    }
    vec2 mean = sums.xy / sums.z;
    vec3 spread = squares / sums.z - mean.xyx * mean.xyy;
    float angle = 0.5 * atan(2.0 * spread.z, spread.x - spread.y + 1e-6);
    vec2 normal = vec2(-sin(angle), cos(angle));
    if (dot(normal, side) < 0.0) normal = -normal;

    bool silhouette = guideAt(pixel) == 0u || guideAt(pixel + across) == 0u;
    Crack crack = crackAt(pixel, across);
    vec2 offset = middle + normal * clamp(dot(mean, normal), -0.5, 0.5);
    float strength = silhouette ? 1.0 : crack.strength * fadedIn(SUPPORT, support);
    word = packPiece(Piece(offset, normal, strength, crack.broken, silhouette));
}
