// The bit planes of cracks: x and y hold the kind of a pixel's right crack, z and w of its top one.
#include "lib/bits.glsl"

uniform usampler2D planes;

uvec4 planesAt(ivec2 run) {
    ivec2 inside = clamp(run, ivec2(0), textureSize(planes, 0) - 1);
    return run == inside ? texelFetch(planes, inside, 0) : uvec4(0);
}

// The planes of at least TILE pixels, from `first` rightwards. A tile is 16 pixels wide.
uvec4 planesFrom(ivec2 first) {
    ivec2 run = ivec2(first.x >> 4, first.y);
    return (planesAt(run) | planesAt(run + ivec2(1, 0)) << 16) >> (first.x & 15);
}

uint cracked(uvec4 bits) {
    return bits.x | bits.y | bits.z | bits.w;
}
