#version 330
// Fits a straight line to the staircase of cracks round each cracked pixel.
#include "render/passes/cells.glsl"
#include "render/passes/outline/codes.glsl"
#include "render/passes/outline/pieces.glsl"

uniform usampler2D low_codes;
uniform usampler2D middle_codes;
uniform usampler2D high_codes;
uniform ivec2 last_pixel;

out uint word;

const int REACH = 4;
const float FALLOFF = -0.1;  // of the weights, with the squared distance
// Pieces fade in over this range of summed weights, which hides specks. A long line has 5.6.
const vec2 SUPPORT = vec2(1.8, 3.4);

uint kindAt(uvec4 words, int bit) {
    return fromWords(words, bit) & 3u;
}

// The direction out of the surface in front. A fold has none.
vec2 outwards(uint kind, vec2 across) {
    return kind == FOLD ? vec2(0) : kind == LOW_IN_FRONT ? across : -across;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uvec4 own = cellAt(low_codes, pixel >> 2);
    uvec2 kinds = uvec2(kindAt(own, bitOf(pixel, false)), kindAt(own, bitOf(pixel, true)));
    if (kinds == uvec2(0)) discard;
    int own_bit = bitOf(pixel, kinds.x == 0u || (kinds.x == FOLD && kinds.y != 0u));
    uint code = fromWords(own, own_bit) | fromWords(cellAt(middle_codes, pixel >> 2), own_bit) << 4
        | fromWords(cellAt(high_codes, pixel >> 2), own_bit) << 8;
    Crack crack = crackOf(code);
    vec2 facing = outwards(kinds.x, vec2(1, 0)) + outwards(kinds.y, vec2(0, 1));
    vec2 middle = 0.5 * vec2(acrossOf(own_bit));

    vec3 sums = vec3(0), squares = vec3(0);
    vec2 side = vec2(0);
    float support = 0.0;
    ivec2 first = max(pixel - REACH, 0), last = min(pixel + REACH, last_pixel), cell = first >> 2;
    bool cracked = crack.kind != 0u;  // llvmpipe runs on after a discard.
    do {
        uvec4 words = cellAt(low_codes, cell);
        uint rest = cracked ? (words.x | words.y) & bitsWithin(cell, first, last) : 0u;
        do {
            int bit = firstBit(rest);
            uint found = kindAt(words, bit);
            vec2 way = vec2(acrossOf(bit)), out_of = outwards(found, way);
            vec2 place = vec2(cell * CELL - pixel + pixelOf(bit)) + 0.5 * way - middle;
            float weight = rest == 0u ? 0.0 : exp(FALLOFF * dot(place, place));
            support += weight;
            // The far side of something thin is another line. A crack of another kind may be too.
            if (dot(out_of, facing) < 0.0) weight = 0.0;
            if ((found == FOLD) != (crack.kind == FOLD)) weight *= 0.15;
            sums += weight * vec3(place, 1);
            squares += weight * place.xyx * place.xyy;
            side += weight * out_of;
            rest &= rest - 1u;
        } while (rest != 0u);
        cell = nextCell(cell, first, last);
    } while (cracked && cell.y <= last.y >> 2);
    vec2 mean = sums.xy / sums.z;
    vec3 spread = squares / sums.z - mean.xyx * mean.xyy;
    float angle = 0.5 * atan(2.0 * spread.z, spread.x - spread.y + 1e-6);
    vec2 normal = vec2(-sin(angle), cos(angle));
    if (dot(normal, side) < 0.0) normal = -normal;

    bool silhouette = code >= SILHOUETTE;
    vec2 offset = middle + normal * clamp(dot(mean, normal), -0.5, 0.5);
    float strength = silhouette ? 1.0 : crack.strength * fadedIn(SUPPORT, support);
    word = packPiece(Piece(offset, normal, strength, crack.broken, silhouette));
}
