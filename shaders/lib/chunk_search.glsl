// The chunk searches that work with any guidance. GLSL cannot pass a function as an argument, so
// include a guidance first: see lib/guidance.glsl.
//
// Each search leaves its loop by setting the level, and assigns its result in that same branch.
// llvmpipe can lose a value that is assigned anywhere else in a loop with a divergent exit.
#include "lib/guidance.glsl"
#include "lib/lattice.glsl"
#include "lib/seeds.glsl"

// The parameters of Algorithm 1.
struct ScreenSearch {
    int levels;  // from 1 to 8
    float threshold;
    float spread;  // as for `spreadOffset`; a constant 0 costs nothing
    int period;    // of the seed hierarchy, and the side of the `nearest_seeds` texture
    ivec2 shift;   // moves the whole hierarchy, which is how it is re-jittered
    ivec2 last_pixel;
    vec2 texel;    // 1 / the frame's size
    bool banked;  // whether the scene has banks; see lib/words.glsl
};

// A random move of a seed's lookup, within |x| + |y| <= `spread`. Unlike seeds, it never repeats.
ivec2 spreadOffset(ivec2 seed, int level, float spread) {
    vec2 square = randomPoint(seed.x + (seed.y << 14) + (level << 27));
    return ivec2(floor(vec2(square.x + square.y, square.x - square.y) * spread + 0.5));
}

// ParallelStyleBlit (Algorithm 1), with seeds on the screen. `nearest_seeds` holds `nearestCells`.
ChunkSource searchScreenSeeds(
    usampler2D guide, usampler2D banks, usampler2D nearest_seeds, ScreenSearch search, ivec2 pixel
) {
    ivec2 shifted = pixel + search.shift;
    uint own = wordNear(guide, pixel, search.texel);
    uint bank = bankNear(banks, search.banked, pixel, search.texel);
    uint nibbles = wordAt(nearest_seeds, shifted & (search.period - 1));
    Wanted wanted = wantedAt(pixel, own);

    ChunkSource found = ChunkSource(ownSource(own), 0);
    int level = search.levels;
    do {
        ivec2 seed = nearestSeed(shifted, level, nibbles, search.period) - search.shift;
        seed = clamp(seed, ivec2(0), search.last_pixel);
        uint seen = wordAt(guide, seed);
        ivec2 candidate = seedSource(seen) + pixel - seed;
        candidate += spreadOffset(seed + search.shift, level, search.spread);
        bool usable = sameTag(seen, own)
            && bankNear(banks, search.banked, seed, search.texel) == bank;
        if (usable && guideError(vec2(candidate), wanted) < search.threshold) {
            found = ChunkSource(candidate, level);
            level = 0;
        }
    } while (--level >= 1);
    return found;
}

// The parameters of the search for a painting under stable motion.
struct LatticeSearch {
    int levels;
    int last_level;  // the finest one to try
    float threshold;
    float reach;  // how far the threshold reaches in the exemplar, in |x| + |y|
};

// The search for a painting under stable motion. The top level tries the pixel's own lookup plus
// `to_top`, which its anchor gives. Lower levels shorten that step, on ever denser lattices.
ChunkSource searchLatticeSeeds(LatticeSearch search, Wanted wanted, vec2 lookup, vec2 to_top) {
    vec2 source = lookup, back = vec2(0);
    float pitch = search.reach;
    int level = search.levels, accepted = 0;
    do {
        vec2 candidate = lookup + to_top - back;
        if (guideError(candidate, wanted) < search.threshold) {
            source = candidate;
            accepted = level;
            level = 0;
        }
        pitch *= 0.4;
        back = floor(nearestInLattice(to_top, pitch) + 0.5);
    } while (--level >= search.last_level);
    return ChunkSource(ivec2(source), accepted);
}
