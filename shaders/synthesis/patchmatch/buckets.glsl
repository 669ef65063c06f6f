// A hash table in which patches that look alike share a bucket, which holds one of them.
#include "synthesis/patchmatch/patches.glsl"
#include "synthesis/patchmatch/random.glsl"

uniform int core;    // the radius of the part of a patch that is summarized
uniform float cell;  // a bucket's width, in levels of colour

// A summary of a patch: its mean colour, and the slopes of its brightness.
struct Summary {
    vec3 colour;
    vec2 slope;
};

void addPixel(inout Summary summary, vec3 colour, ivec2 shift) {
    float side = float(2 * core + 1), spread = sqrt(float(core * (core + 1)));
    summary.colour += colour / (side * side);
    summary.slope += vec2(shift) * (dot(colour, vec3(1)) / (side * side * spread));
}

Summary sourceSummary(ivec2 centre) {
    Summary summary = Summary(vec3(0), vec2(0));
    ivec2 shift = ivec2(-core);
    for (int tap = (2 * core + 1) * (2 * core + 1); tap > 0; tap--) {
        addPixel(summary, bytesOf(wordsAt(source, centre + shift, 0).x).rgb, shift);
        shift = nextShift(shift, core);
    }
    return summary;
}

// Each salt shifts the borders between buckets.
ivec2 bucketOf(Summary summary) {
    uint state = salt;
    vec3 shift = vec3(nextRandom(state), nextRandom(state).x);
    ivec3 colour = ivec3(floor(summary.colour / cell + shift));
    ivec2 slope = ivec2(floor(summary.slope / cell + nextRandom(state)));
    state = mixed(uint(colour.r | colour.g << 10 | colour.b << 20)) + uint(slope.x + (slope.y << 16));
    return ivec2(nextRandom(state) * vec2(source_size));
}

// A bucket keeps its highest entry, whatever the order of writes. Scrambling the entries with the
// salt lets another patch win each time.
uint entryOf(ivec2 centre) {
    return (packMatch(centre) ^ salt) * 0x9E3779B1u;
}

ivec2 centreOf(uint entry) {
    return unpackMatch(entry * 0x0E8B2F51u ^ salt);  // the inverse of that factor
}
