#version 330
// Algorithm 1 with its seeds in the exemplar instead of on the screen.
// A chunk copies the exemplar rigidly, so it is known by the source that it gives its anchor.
// A pixel would like that to be its own lookup less its offset from the anchor, and takes the
// best seed near that point. Both terms belong to the surface, so the chunk travels with it.
#include "lib/anchors.glsl"
#include "lib/field.glsl"
#include "lib/sphere.glsl"

uniform usampler2D guide;
uniform sampler2D anchors;
uniform ivec2 seed_shift;
uniform vec2 seed_pitch;  // along a row and between rows, on the top level, in exemplar pixels
uniform int diameter;
uniform int levels;
uniform int last_level;
uniform float threshold;  // on the normal's own scale of -1 to 1

out uint offset;

const float JITTER = 0.3;  // of the pitch

// The seed of `row` that is nearest to `point`, in pitches. Rows are staggered, which covers the
// diamond that a sum of absolute differences allows with the fewest seeds.
vec2 seedInRow(vec2 point, float row, uint salt) {
    float stagger = 0.5 * row, column = floor(point.x + stagger + 0.5);
    uint bits = uint(int(column)) * 0x9E3779B1u + uint(int(row)) * 0x7FEB352Du + salt;
    bits = (bits ^ bits >> 15) * 0x85EBCA77u;
    vec2 jitter = vec2(ivec2(bits >> 24, bits >> 16 & 255u)) / 255.0 - 0.5;
    return vec2(column - stagger, row) + JITTER * jitter;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(guide, pixel), anchor = wordFromBytes(texelFetch(anchors, pixel, 0));
    vec2 from_anchor = anchorOffset(anchor);
    vec3 wanted = wholeNormal(own);

    // Each cell has seeds of its own, or a flat face would repeat with the cells.
    uint salt = ((anchor & TAG_MASK) + uint(seed_shift.x << 8 | seed_shift.y << 20)) * 0x2C1B3C6Du;
    vec2 shift = vec2(ivec2(salt >> 24, salt >> 16 & 255u)) / 256.0;
    vec2 ideal = (wanted.xy + 1.0) * 0.5 * float(diameter) - from_anchor, pitch = seed_pitch;
    ivec2 whole = ivec2(floor(from_anchor));

    ivec2 source = lookUpInside(own, diameter);
    int level = levels, accepted = 0;
    do {
        vec2 point = ideal / pitch + shift;
        float row = floor(point.y);
        ivec2 below = ivec2(floor((seedInRow(point, row, salt) - shift) * pitch + 0.5)) + whole;
        ivec2 above = ivec2(floor((seedInRow(point, row + 1.0, salt) - shift) * pitch + 0.5)) + whole;
        vec2 errors = vec2(guideError(below, diameter, wanted), guideError(above, diameter, wanted));
        if (min(errors.x, errors.y) < threshold) {
            source = errors.x < errors.y ? below : above;
            accepted = level;
            level = 0;
        }
        pitch *= 0.5;
    } while (--level >= last_level);
    offset = fieldWord(source, pixel, own, accepted);
}
