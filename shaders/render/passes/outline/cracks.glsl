// Finds cracks. A crack is the border between two neighbouring pixels, where the surface breaks or
// folds between them.
#include "render/guide_inputs.glsl"
#include "lib/sphere.glsl"

uniform vec2 pixel_depth;  // x + y * depth is the change in depth over one pixel's width
uniform int bevel_span;

// The kinds of crack: the left or lower pixel is in front, the other is, or they meet in a fold.
const uint LOW_IN_FRONT = 1u, HIGH_IN_FRONT = 2u, FOLD = 3u;

// Lines fade in over these ranges, so that none pops as the model turns.
const vec2 GAP = vec2(5, 14);  // in pixel widths
const vec2 TURN = vec2(0.42, 0.56);  // between unit normals: 24 to 33 degrees
const vec2 BEVEL_TURN = vec2(0.5, 0.9);
const float BEVEL_FLATNESS = 14.0;  // how much a turn beside a bevel counts against it
const float SLACK = 0.99;  // Quick tests have limits this much lower, to allow for rounding.
const float DEPTH_NOISE = 6.0 / 16777216.0;

struct Crack {
    uint kind;  // 0 for none
    float strength;
    float broken;  // from 0 for a fold to 1 for a clear gap
};

vec3 depthsAlong(ivec2 first, ivec2 way) {
    return vec3(depthAt(first), depthAt(first + way), depthAt(first + 2 * way));
}

float pixelDepth(float depth) {
    return max(pixel_depth.x + pixel_depth.y * depth, DEPTH_NOISE);
}

float fadedIn(vec2 range, float value) {
    return clamp((value - range.x) / (range.y - range.x), 0.0, 1.0);
}

// The least that the normal turns between two pixels in the middle of a fold.
float gentlestTurn() {
    return 0.5 * BEVEL_TURN.x / float(bevel_span);
}

vec3 normalNear(ivec2 pixel) {
    return unpackNormal(guideAt(pixel));
}

// The surface on both sides of a crack, `span` pixels from it.
struct Sides {
    vec3 before, after;  // normals
    float bevel;  // how much more the normal turns between them than beyond them
    uint tag;  // of the surface beyond them, or 0 if that differs between the sides
};

Sides sidesOf(ivec2 low, ivec2 across, int span, float flatness) {
    ivec2 first = low - span * across, last = low + (span + 1) * across;
    ivec2 outer = (span + 1) / 2 * across;
    uvec4 words = uvec4(
        guideAt(first - outer), guideAt(last + outer), guideAt(first), guideAt(last));
    vec3 before = unpackNormal(words.z), after = unpackNormal(words.w);
    float beyond = distance(before, unpackNormal(words.x)) + distance(after, unpackNormal(words.y));
    uint tag = sameTag(words.x, words.y) ? words.x & TAG_MASK : 0u;
    return Sides(before, after, distance(after, before) - flatness * beyond, tag);
}

// The strength of a bevel. It is 0 unless the crack lies half way through its turn.
float roundedTurn(ivec2 low, ivec2 across, vec3 here, vec3 there, int span, float flatness) {
    Sides sides = sidesOf(low, across, span, flatness);
    vec3 turn = sides.after - sides.before, halfway = 0.5 * (sides.before + sides.after);
    bool midway = dot(here - halfway, turn) < 0.0 && dot(there - halfway, turn) >= 0.0;
    return midway && sameTag(guideAt(low), sides.tag) ? sides.bevel : 0.0;
}

// A quick test that every crack of a wide bevel passes.
bool mayBeBevel(ivec2 low, ivec2 across) {
    Sides sides = sidesOf(low, across, bevel_span, BEVEL_FLATNESS);
    return sides.tag != 0u && sides.bevel > SLACK * BEVEL_TURN.x;
}

// The strength of a fold. A tight curve turns at every pixel, but a fold turns more than the
// surface beside it does.
float foldAt(ivec2 low, ivec2 across) {
    vec3 here = normalNear(low), there = normalNear(low + across);
    float turn = distance(here, there);
    if (turn < gentlestTurn()) return 0.0;
    float beside = min(
        distance(here, normalNear(low - across)), distance(there, normalNear(low + 2 * across)));
    float sharp = max(turn - 3.0 * beside, roundedTurn(low, across, here, there, 1, 3.0));
    float bevel = roundedTurn(low, across, here, there, bevel_span, BEVEL_FLATNESS);
    return max(fadedIn(TURN, sharp), fadedIn(BEVEL_TURN, bevel));
}

// How far `rise` lies outside the range of two slopes.
float excess(float rise, float before, float after) {
    return rise - clamp(rise, min(before, after), max(before, after));
}

// How far the surface beyond the crack lies behind the one before it, in pixel widths.
// On a plane the depth buffer is linear, at any angle and under any camera. Where two planes meet,
// the rise lies between their slopes. Only a break leaves that range.
float gapAt(ivec2 low, ivec2 across) {
    // Three depths on each side, from the crack outwards. They are not an array, because softpipe
    // misreads one that a loop indexes after a discard.
    vec3 before = depthsAlong(low, -across), after = depthsAlong(low + across, across);
    vec2 slopes_before = before.xy - before.yz, slopes_after = after.yz - after.xy;
    float rise = after.x - before.x;
    float side = sign(rise), steep = min(abs(slopes_before.x), abs(slopes_after.x));
    float sheer = side * excess(rise, slopes_before.x, slopes_after.x);
    // A wall that is nearly edge on may spread over three cracks, so their rises are summed.
    float wall = side * excess(after.y - before.y, 3.0 * slopes_before.y, 3.0 * slopes_after.y);
    float gap = sheer > 0.0 ? max(max(sheer - steep, wall), 0.0) : 0.0;
    return side * gap / pixelDepth(min(before.x, after.x));
}

// The crack between `low` and `low + across`, which the model must both cover.
Crack crackAt(ivec2 low, ivec2 across) {
    ivec2 high = low + across;
    uint own = guideAt(low), other = guideAt(high);
    float gap = gapAt(low, across), broken = fadedIn(GAP, abs(gap));
    bool border = !sameTag(own, other) || bankAt(low) != bankAt(high);
    float strength = border ? 1.0 : max(broken, foldAt(low, across));
    uint kind = broken == 0.0 ? FOLD : gap > 0.0 ? LOW_IN_FRONT : HIGH_IN_FRONT;
    return Crack(strength > 0.0 ? kind : 0u, strength, broken);
}
