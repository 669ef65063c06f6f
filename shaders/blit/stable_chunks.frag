#version 330
// Algorithm 1 with its seeds in the exemplar instead of on the screen.
// A chunk copies the exemplar rigidly, so it is known by the source that it gives its anchor.
// A pixel would like that to be its own lookup less its offset from the anchor, and takes the
// nearest seed to that point. Both terms belong to the surface, so the chunk travels with it.
#include "lib/field.glsl"
#include "lib/seeds.glsl"
#include "lib/sphere.glsl"

uniform usampler2D guide;
uniform sampler2D anchors;
uniform usampler2D nearest_seeds;
uniform ivec2 seed_shift;
uniform float seed_scale;  // exemplar pixels along one pixel of the seed tile
uniform int diameter;
uniform int top_level;
uniform int last_level;
uniform float threshold;

out uint offset;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = wordAt(guide, pixel), anchor = wordFromBytes(texelFetch(anchors, pixel, 0));
    ivec2 from_anchor = unpackXY(anchor) - 2048;
    vec3 wanted = wholeNormal(own);

    // Each cell sees another part of the tile, or a flat face would repeat with the cells.
    ivec2 shift = seed_shift + int(anchor & TAG_MASK) * ivec2(197, 75);
    vec2 ideal = (wanted.xy + 1.0) * 0.5 * float(diameter) - vec2(from_anchor);
    ivec2 point = ivec2(floor(ideal / seed_scale)) + shift;
    uint nibbles = wordAt(nearest_seeds, point & (SEED_TILE - 1));

    ivec2 source = lookUpInside(own, diameter);
    int level = top_level, accepted = 0;
    do {
        ivec2 seed = nearestSeed(point, level, nibbles >> uint(4 * level - 4)) - shift;
        ivec2 candidate = ivec2(floor((vec2(seed) + 0.5) * seed_scale)) + from_anchor;
        if (matches(candidate, diameter, wanted, threshold)) {
            source = candidate;
            accepted = level;
            level = 0;
        }
    } while (--level >= last_level);
    offset = fieldWord(source, pixel, own, accepted);
}
