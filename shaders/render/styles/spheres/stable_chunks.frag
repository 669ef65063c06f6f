#version 330
// Algorithm 1 with its seeds in the exemplar instead of on the screen.
// A chunk copies the exemplar rigidly, so it is known by the source that it gives its anchor.
// A pixel would like that to be its own lookup less its offset from the anchor, and takes the
// best seed near that point. Both terms belong to the surface, so the chunk travels with it.
#include "render/styles/spheres/guidance.glsl"
#include "lib/anchors.glsl"
#include "render/field.glsl"

uniform usampler2D guide;
uniform usampler2D anchors;
uniform ivec2 seed_shift;
uniform vec2 seed_pitch;  // along a row and between rows, on the top level, in sphere radii
uniform float spread;
uniform int levels;
uniform int last_level;
uniform float threshold;

out uint offset;

const float ZIGZAG = 1.6;  // twice its height, in rows
const float JITTER = 0.15;  // of the pitch; more would leave gaps for the next level to fill

const vec2 STRAY = vec2(0.5, 2.0);  // further, at full spread
// Towards the sphere's rim z changes fast and the threshold reaches less far, so seeds crowd
// there. They lie evenly in a space that is stretched by this much more at the rim.
const vec2 CROWDING = vec2(0.8, 0.5);

vec2 stretched(vec2 normal) {
    return normal + CROWDING * normal * abs(normal);
}

vec2 unstretched(vec2 point) {
    return point / (0.5 + sqrt(0.25 + CROWDING * abs(point)));
}

// The exemplar pixel of the seed in `row` that is nearest to `point`. Rows are staggered, which
// suits the diamond that a sum of absolute differences allows.
vec2 seedInRow(vec2 point, float row, vec2 shift, vec2 pitch) {
    float column = floor(point.x + 0.5 * row + 0.5);
    vec2 noise = fract(column * vec2(0.618034, 0.414214) + row * vec2(0.754878, 0.569840));
#if SPREAD
    // Even steps would leave a flat face repeating with the rows.
    int key = int(column) + (int(row) << 10) + (int(shift.x * 64.0) << 20);
    noise += randomPoint(key) * (spread * STRAY / JITTER);
#endif
    vec2 seed = vec2(column - 0.5 * row, row) + JITTER * (noise - 0.5);
    return floor((unstretched((seed - shift) * pitch) + 1.0) * (0.5 * float(diameter)));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(guide, pixel), anchor = wordAt(anchors, pixel);
    vec2 from_anchor = anchorOffset(anchor), whole = floor(from_anchor);
    Wanted wanted = wantedAt(pixel, own);

    // Each cell has seeds of its own, or a flat face would repeat with the cells.
    uint bits = ((anchor & TAG_MASK) + uint(seed_shift.x << 8 | seed_shift.y << 20)) * 0x2C1B3C6Du;
    bits = scrambled(bits);
    vec2 shift = vec2(ivec2(bits >> 22, bits >> 12 & 1023u)) / 64.0, pitch = seed_pitch;
    vec2 ideal = stretched(wanted.normal.xy - from_anchor * (2.0 / float(diameter))) / pitch;

    // Borders between rows would run level across the screen. This bends them, by a zigzag that
    // belongs to the surface and so moves no border as the model turns.
    float along = from_anchor.x * (4.0 / (pitch.x * float(diameter))) + shift.x;
    float bend = ZIGZAG * (abs(fract(along) - 0.5) - 0.25);

    vec2 source = vec2(ownSource(own));
    int level = levels, accepted = 0;
    do {
        vec2 point = ideal + shift;
        float row = floor(point.y + bend);
        vec2 below = seedInRow(point, row, shift, pitch) + whole;
        vec2 above = seedInRow(point, row + 1.0, shift, pitch) + whole;
        float error_below = guideError(below, wanted);
        float error_above = guideError(above, wanted);
        if (min(error_below, error_above) < threshold) {
            source = error_below < error_above ? below : above;
            accepted = level;
            level = 0;
        }
        pitch *= 0.5;
        ideal *= 2.0;
    } while (--level >= last_level);
    offset = fieldWord(ivec2(source), pixel, own, accepted);
}
