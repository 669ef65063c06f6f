#version 430
// A level's first matches: random ones, or those of a level that is the same or half its size.
#include "synthesis/patchmatch/patches.glsl"
#include "synthesis/patchmatch/random.glsl"

uniform usampler2D earlier;
uniform ivec2 earlier_size;
uniform int doubling;  // 1 if `earlier` is half the size, 0 if the same, -1 for random matches
layout(binding = 0) writeonly uniform uimage2D first;

void main() {
    if (isIdle()) return;
    ivec2 pixel = ownPixel(), centre;
    uint state = randomState(pixel);
    int own_radius = radiusAt(pixel);
    if (doubling < 0) {
        centre = own_radius + ivec2(nextRandom(state) * vec2(source_size - 2 * own_radius));
    } else {  // Fig. 4: a parent's four pixels take the four pixels of its match.
        ivec2 parent = min(pixel >> doubling, earlier_size - 1);
        centre = fitted(((matchAt(earlier, parent) - parent) << doubling) + pixel, own_radius);
    }
#if MASKED
    uint kind = areaAt(target, pixel) & KIND;
    ivec2 fallback = fitted(fallbackOf(kind, nextRandom(state).x), own_radius);
    centre = areaAt(source, centre) == kind ? centre : fallback;
#endif
    imageStore(first, pixel, uvec4(packMatch(centre)));
}
