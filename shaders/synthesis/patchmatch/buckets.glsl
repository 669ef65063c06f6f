// A hash table in which patches that look alike share a bucket, which holds one of them.
#include "synthesis/patchmatch/patches.glsl"
#include "synthesis/patchmatch/random.glsl"

uniform int core;    // the radius that is looked at
uniform float cell;  // levels along a bucket

// What a patch looks like: its mean colour, and the slopes of its brightness.
struct Look {
    vec3 colour;
    vec2 slope;
};

void see(inout Look look, vec3 colour, ivec2 shift) {
    float side = float(2 * core + 1), spread = sqrt(float(core * (core + 1)));
    look.colour += colour / (side * side);
    look.slope += vec2(shift) * (dot(colour, vec3(1)) / (side * side * spread));
}

Look sourceLook(ivec2 centre) {
    Look look = Look(vec3(0), vec2(0));
    ivec2 shift = ivec2(-core);
    for (int tap = (2 * core + 1) * (2 * core + 1); tap > 0; tap--) {
        see(look, bytesOf(wordsAt(source, centre + shift, 0).x).rgb, shift);
        shift = nextShift(shift, core);
    }
    return look;
}

// Each salt lays the cells differently.
ivec2 bucketOf(Look look) {
    uint state = salt;
    ivec3 colour = ivec3(floor(look.colour / cell + vec3(nextRandom(state), nextRandom(state).x)));
    ivec2 slope = ivec2(floor(look.slope / cell + nextRandom(state)));
    state = mixed(uint(colour.r | colour.g << 10 | colour.b << 20)) + uint(slope.x + (slope.y << 16));
    return ivec2(nextRandom(state) * vec2(source_size));
}

// The highest entry keeps a bucket, whatever the order. This shuffle makes that another each time.
uint entryOf(ivec2 centre) {
    return (packMatch(centre) ^ salt) * 0x9E3779B1u;
}

ivec2 centreOf(uint entry) {
    return unpackMatch(entry * 0x0E8B2F51u ^ salt);  // the inverse of that factor
}
