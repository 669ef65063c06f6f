#version 330
// Paints the union of the pieces near a pixel. Each is a short stroke with round ends.
#include "render/guide_inputs.glsl"
#include "render/passes/outline/pieces.glsl"
#include "render/passes/outline/planes.glsl"
#include "render/passes/outline/rim.glsl"

uniform usampler2D pieces;
uniform sampler2D rim_bands;
uniform float width;
uniform int reach;
uniform bool smoothed;
uniform bool exact;

out vec4 colour;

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
    Piece piece = unpackPiece(wordAt(pieces, cracked_pixel));
    float wide = width * piece.strength;
    vec2 away = gl_FragCoord.xy - (vec2(cracked_pixel) + 0.5 + piece.offset);
    float across = -dot(away, piece.normal) - 0.5 * wide * piece.inset_share;
    float along = max(abs(away.x * piece.normal.y - away.y * piece.normal.x) - HALF_LENGTH, 0.0);
    // Antialiasing smooths a silhouette's outer side later, so there the stroke overshoots.
    float extra = float(piece.silhouette);
    float depth = 0.5 * wide + extra - length(vec2(across + extra, along));
    return Stroke(wide > 0.0 ? depth : -1e9, wide, across, piece.normal, piece.inset_share == 0.0);
}

// The pieces to test among the TILE pixels from `first`, as bits, for a pixel in column `x`. A
// right crack crosses the row, so each one counts. Top cracks run along it, so the nearest on each
// side will do.
uint candidates(ivec2 first, int x) {
    uvec4 bits = planesFrom(first) & (1u << min(x + reach + 1 - first.x, TILE)) - 1u;
    uint tops = bits.z | bits.w, left = tops & (1u << clamp(x + 1 - first.x, 0, TILE)) - 1u;
    uint right = tops ^ left;
    return bits.x | bits.y | (left == 0u ? 0u : 1u << highestBit(left)) | right & ~(right - 1u);
}

#if RIM
// The paint of a line that faces `sector`. It is read back and forth along the rim.
vec3 lineColour(ivec2 tile, int sector, Stroke stroke) {
    sector %= SECTORS;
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
    Stroke best = Stroke(-1e9, 0.0, 0.0, vec2(1, 0), false);
    float covered = 0.0;
    for (int y = -reach; y <= reach; y++) {
        for (int x = -reach; x <= reach; x += TILE) {
            ivec2 first = pixel + ivec2(x, y);
            for (uint rest = candidates(first, pixel.x); rest != 0u; rest &= rest - 1u) {
                Stroke stroke = strokeOf(first + ivec2(lowestBit(rest), 0));
                covered = max(covered, min(stroke.depth + 0.5, stroke.width));
                if (stroke.depth > best.depth) best = stroke;
            }
        }
    }
    covered = smoothed ? min(covered, 1.0) : float(covered >= 0.5);
    if (covered == 0.0) discard;
#if RIM
    ivec2 tile = tileOf(wordAt(guide, pixel), groupAt(pixel));
    float facing = atan(best.normal.y, best.normal.x) / SECTOR + float(SECTORS);
    float share = exact ? step(0.5, fract(facing)) : fract(facing);
    vec3 before = lineColour(tile, int(facing), best);
    vec3 after = lineColour(tile, int(facing) + 1, best);
    colour = vec4(mix(before, after, share), covered);
#else
    colour = vec4(0, 0, 0, (1.0 - SHADE) * covered);
#endif
}
