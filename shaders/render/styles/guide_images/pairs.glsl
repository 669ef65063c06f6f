// The source and the target guides, and the error of a source for a pixel.
#include "lib/words.glsl"
#include "render/styles/guide_images/vectors.glsl"

uniform sampler2D sources;
uniform usampler2D source_marks;  // the tag, which is 0 where masked, and the blurred colour
uniform ivec2 source_step;
uniform ivec2 last_source;
uniform sampler2D targets;
uniform ivec2 target_step;
uniform usampler2D baselines;  // see baselines.frag

const float TONE_WEIGHT = 0.6;
// The tone's penalty is at most this multiple of the guide error, so an exact match stays exact.
const float MOST_TONE_FACTOR = 16.0;

struct Wanted {
    Vector vector;
    vec4 tone;  // the colour to expect, and the distance from it that costs nothing
    uint tag;
    float least;  // the difference at the pixel's own lookup
};

Wanted wantedAt(ivec2 pixel, uint word) {
    Vector vector = vectorAt(targets, target_step, pixel);
    uvec2 baseline = texelFetch(baselines, pixel, 0).xy;
    vec4 tone = vec4(uvec4(baseline.x) >> uvec4(0, 8, 16, 24) & 255u);
    return Wanted(vector, tone, word & TAG_MASK, uintBitsToFloat(baseline.y));
}

// A source's error, or `otherwise` if it is off the exemplar, masked, or in another segment.
float errorAt(ivec2 source, Wanted wanted, float otherwise) {
    ivec2 inside = clamp(source, ivec2(0), last_source);
    uvec4 marks = texelFetch(source_marks, inside, 0);
    // Only what exceeds the pixel's own lookup counts. Otherwise a value that the source lacks
    // would fail at every level, and be painted pixel by pixel.
    float found = difference(vectorAt(sources, source_step, inside), wanted.vector);
    float error = max(found - wanted.least, 0.0);
    // A wrong colour is penalized: painters stray from their guides, so a near match may have one.
    float off_tone = dot(abs(vec3(marks.yzw) - wanted.tone.rgb), vec3(1)) - wanted.tone.a;
    error += clamp(TONE_WEIGHT * off_tone, 0.0, MOST_TONE_FACTOR * error);
    return inside == source && marks.x == wanted.tag ? error : otherwise;
}
