#version 330
// Paints the union of the pieces near a pixel. Each is a short stroke with round ends.
#include "render/guide_inputs.glsl"
#include "render/passes/cells.glsl"
#include "render/passes/outline/pieces.glsl"
#include "render/passes/outline/rim.glsl"

uniform usampler2D pieces;
uniform usampler2D crack_rows;  // from pack_rows.frag
uniform sampler2D rim_bands;
uniform float width;
uniform int reach;  // of a piece, in pixels
uniform ivec2 last_pixel;
uniform bool smoothed;
uniform bool exact;

out vec4 colour;

const int RUN = 16;  // the pixels of a row that are searched at once
const float NOWHERE = -1e9;  // the depth of a pixel in a stroke that paints nothing
const float HALF_LENGTH = 0.75;  // Pieces lie up to a diagonal apart.
const float SHADE = 0.25;  // A painting has no rim, so a line darkens it to this share.

struct Stroke {
    float depth;  // of the pixel's centre inside the stroke; negative outside
    float width;
    float across;  // from its middle, towards the inside
    vec2 normal;
    bool centred;  // on the edge, as on a fold
};

Stroke strokeOf(ivec2 cracked_pixel) {
    Piece piece = unpackPiece(wordNear(pieces, cracked_pixel, texel));
    float wide = width * piece.strength;
    vec2 away = gl_FragCoord.xy - (vec2(cracked_pixel) + 0.5 + piece.offset);
    float across = -dot(away, piece.normal) - 0.5 * wide * piece.inset_share;
    float along = max(abs(away.x * piece.normal.y - away.y * piece.normal.x) - HALF_LENGTH, 0.0);
    // Antialiasing smooths a silhouette's outer side later, so there the stroke overshoots.
    float extra = float(piece.silhouette);
    float depth = 0.5 * wide + extra - length(vec2(across + extra, along));
    bool centred = piece.inset_share == 0.0;
    return Stroke(wide > 0.0 ? depth : NOWHERE, wide, across, piece.normal, centred);
}

// The pieces to test for a pixel in column `x`, as bits, in four rows of RUN pixels from `corner`.
// Only those in the box from `first` to `last` count. A right crack crosses its row, so each one
// is tested. Top cracks run along it, so the nearest on each side will do.
uvec2 candidates(ivec2 corner, ivec2 first, ivec2 last, int x) {
    ivec2 block = corner >> ivec2(4, 2);
    uvec4 low = cellAt(crack_rows, block), high = cellAt(crack_rows, block + ivec2(1, 0));
    ivec4 y = corner.y + ivec4(0, 1, 2, 3);
    uint columns = (1u << min(last.x + 1 - corner.x, RUN)) - (1u << clamp(-corner.x, 0, RUN));
    uvec4 within = uvec4(equal(y, clamp(y, first.y, last.y))) * columns;
    uvec4 rights = (low & 0xFFFFu | high << RUN) >> (corner.x & 15) & within;
    uvec4 tops = (low >> RUN | high & 0xFFFF0000u) >> (corner.x & 15) & within;
    uvec4 left = tops & (1u << clamp(x + 1 - corner.x, 0, RUN)) - 1u, right = tops ^ left;
    // Without its mantissa, a float keeps only its highest bit.
    left = uvec4(ivec4(intBitsToFloat(floatBitsToInt(vec4(ivec4(left))) & 0x7F800000)));
    uvec4 rows = rights | left | right & ~(right - 1u);
    return rows.xz | rows.yw << RUN;
}

#if RIM
// The paint of a line that faces `sector`. It is read back and forth along the rim.
vec3 lineColour(ivec2 tile, int sector, Stroke stroke) {
    sector &= SECTORS - 1;
    // A fold faces both ways, and always takes the lower half of the rim.
    if (stroke.centred && sector < SECTORS / 2) sector += SECTORS / 2;
    vec4 band = texelFetch(rim_bands, ivec2(tile.x * SECTORS + sector, tile.y), 0);
    vec2 outwards = direction(float(sector) * SECTOR);
    // A band narrower than the line is enlarged along it too, or its grain would run crosswise.
    float scale = clamp(band.z / width, 0.2, 1.0);
    float along = scale * dot(gl_FragCoord.xy, vec2(-outwards.y, outwards.x)) / (radius * SECTOR);
    float angle = band.x + SECTOR * (abs(mod(along - 1.0, 4.0) - 2.0) - 1.0);
    float across = stroke.across * sign(dot(stroke.normal, outwards));
    float inset = band.y + clamp(scale * across, -0.5 * band.z, 0.5 * band.z);
    return band.w * rimColour(tile, angle, inset);
}
#endif

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Stroke best = Stroke(NOWHERE, 0.0, 0.0, vec2(1, 0), false);
    float covered = 0.0;
    int best_row = 0;
    // Runs start at one distance from the pixel, even beyond the frame, since they choose the pieces.
    ivec2 first = ivec2(pixel.x - reach, max(pixel.y - reach, 0));
    ivec2 last = min(pixel + reach, last_pixel);
    ivec2 corner = ivec2(first.x, first.y & ~3);
    do {
        uvec2 rest = candidates(corner, first, last, pixel.x);
        do {
            int bit = rest.x != 0u ? firstBit(rest.x) : 32 + firstBit(rest.y);
            ivec2 cracked = corner + ivec2(bit & 15, bit >> 4);
            Stroke stroke = strokeOf(cracked);
            if (rest == uvec2(0)) stroke.depth = NOWHERE;
            covered = max(covered, min(stroke.depth + 0.5, stroke.width));
            // The lowest piece wins a tie, whichever run finds it.
            if (stroke.depth > best.depth || (stroke.depth == best.depth && cracked.y < best_row)) {
                best = stroke;
                best_row = cracked.y;
            }
            rest &= rest - uvec2(1, rest.x == 0u);
        } while (rest != uvec2(0));
        corner = corner.x + RUN <= last.x ? corner + ivec2(RUN, 0) : ivec2(first.x, corner.y + 4);
    } while (corner.y <= last.y);
    covered = smoothed ? min(covered, 1.0) : float(covered >= 0.5);
    if (covered == 0.0) discard;
#if RIM
    ivec2 tile = tileOf(wordAt(guide, pixel), bankAt(pixel));
    float facing = atan(best.normal.y, best.normal.x) / SECTOR + float(SECTORS);
    float share = exact ? step(0.5, fract(facing)) : fract(facing);
    vec3 before = lineColour(tile, int(facing), best);
    vec3 after = lineColour(tile, int(facing) + 1, best);
    colour = vec4(mix(before, after, share), covered);
#else
    colour = vec4(0, 0, 0, (1.0 - SHADE) * covered);
#endif
}
