#version 330
// ParallelStyleBlit (Algorithm 1): the offset from each pixel to its source in the exemplar.
#include "render/field.glsl"
#include "render/groups.glsl"
#include "lib/seeds.glsl"
#include GUIDANCE

uniform usampler2D guide;
uniform usampler2D groups;
uniform usampler2D nearest_seeds;
uniform ivec2 seed_shift;  // moves the whole hierarchy, which is how it is re-jittered
uniform ivec2 last_pixel;
uniform vec2 texel;
uniform int levels;  // at least 1
uniform float threshold;

out uint offset;

#if SPREAD
uniform float spread;
uniform float threshold_pixels;  // how far the threshold reaches in the exemplar, in |x| + |y|

// Moves a seed's lookup anywhere within the threshold. Unlike the seeds, it never repeats.
ivec2 strayOf(ivec2 seed, int level) {
    vec2 square = randomPoint(seed.x + (seed.y << 14) + (level << 27));
    return ivec2(floor(vec2(square.x + square.y, square.x - square.y) * (spread * threshold_pixels) + 0.5));
}
#endif

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), shifted = pixel + seed_shift;
    uint own = wordAt(guide, pixel), group = groupNear(groups, pixel, texel);
    uint nibbles = wordAt(nearest_seeds, shifted & (SEED_TILE - 1));
    Wanted wanted = wantedAt(pixel, own);

    ivec2 source = ownSource(own);
    int level = levels, accepted = 0;
    do {
        ivec2 seed = nearestSeed(shifted, level, nibbles >> uint(4 * level - 4)) - seed_shift;
        seed = clamp(seed, ivec2(0), last_pixel);
        uint seen = wordAt(guide, seed);
        ivec2 candidate = seedSource(seen) + pixel - seed;
#if SPREAD
        candidate += strayOf(seed + seed_shift, level);
#endif
        bool usable = sameTag(seen, own) && groupNear(groups, seed, texel) == group;
        if (usable && guideError(vec2(candidate), wanted) < threshold) {
            source = candidate;
            accepted = level;
            level = 0;
        }
    } while (--level >= 1);
    offset = fieldWord(source, pixel, own, accepted);
}
