#version 430
// One PatchMatch step. A pixel tries its neighbours' matches (propagation) and matches near its own
// (random search). It reads only the last step's matches, so the order of pixels does not matter.
#if HINTED
const int CANDIDATES = 8;
uniform usampler2D hints;  // two more matches to try
#else
const int CANDIDATES = 6;  // its own match, four neighbours', and at least one at random
#endif

#include "synthesis/patchmatch/distance.glsl"
#include "synthesis/patchmatch/random.glsl"
#include PENALTY

uniform int jump;            // how far away the neighbours are
uniform float reach;         // log2 of the widest random step
uniform usampler2D changed;  // by work group: the number of the last vote that changed it visibly
uniform uint since;          // groups that last changed before this vote are skipped
layout(binding = 0) writeonly uniform uimage2D better;

const ivec2 NEIGHBOURS[4] = ivec2[](ivec2(1, 0), ivec2(0, 1), ivec2(-1, 0), ivec2(0, -1));
const float WRONG_KIND = 1e30;

// A random match near `centre`. Every scale of step is as likely as any other.
ivec2 randomNear(ivec2 centre, int patch_radius, inout uint state) {
    int width = int(exp2(nextRandom(state).x * reach) + 0.5);
    ivec2 low = fitted(centre - width, patch_radius), high = fitted(centre + width, patch_radius);
    return low + ivec2(nextRandom(state) * vec2(high - low + 1));
}

void main() {
    if (isIdle()) return;
    ivec2 pixel = ownPixel(), current = matchAt(matches, pixel);
    uvec4 own = wordsAt(target, pixel, 0);
    uint state = randomState(pixel);
    int own_radius = radiusAt(pixel);
    int taps = texelFetch(changed, pixel >> 3, 0).x >= since ? tapCount(own, own_radius) : 0;

    ivec2 centres[CANDIDATES];
    centres[0] = current;
    for (int k = 1; k < CANDIDATES; k++) {
        ivec2 neighbour = inTarget(pixel + jump * NEIGHBOURS[(k - 1) & 3]);
        ivec2 offered = k <= 4 ? matchAt(matches, neighbour) + pixel - neighbour : current;
#if HINTED
        if (k > 5) offered = unpackMatch(texelFetch(hints, pixel, 0)[k & 1]);
#endif
        // Neighbours mostly agree, and a match that is listed already gives way to a random one.
        bool useless = offered != fitted(offered, own_radius);
        for (int other = 0; other < CANDIDATES; other++) {
            if (other < k && centres[other] == offered) useless = true;
        }
        ivec2 guess = randomNear(current, own_radius, state);
        centres[k] = useless ? guess : offered;
    }

    float costs[CANDIDATES];
    for (int k = 0; k < CANDIDATES; k++) {
        bool fits = areaAt(source, centres[k]) == (areaOf(own) & KIND);
        costs[k] = fits ? penalty(pixel, own, centres[k], current) : WRONG_KIND;
    }
    addDistances(pixel, own, own_radius, taps, centres, costs);

    ivec2 best = current;
    float least = costs[0];
    for (int k = 1; k < CANDIDATES; k++) {
        best = taps > 0 && costs[k] < least ? centres[k] : best;
        least = min(least, costs[k]);
    }
    imageStore(better, pixel, uvec4(packMatch(best)));
}
