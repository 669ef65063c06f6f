// The source and the target of one level, and the geometry of their patches.
#include "gpu/invocation.glsl"
#include "lib/words.glsl"
#include "synthesis/patchmatch/texels.glsl"

uniform usampler2DArray source;
uniform usampler2DArray target;
uniform usampler2D matches;
uniform ivec2 source_size;
uniform ivec2 target_size;
uniform int radius;  // of every patch or, if ADAPTIVE, of the largest

#if ADAPTIVE
uniform sampler2D radii;  // each patch's radius, and its weight in the energy
#endif

int radiusAt(ivec2 pixel) {
#if ADAPTIVE
    return int(texelFetch(radii, pixel, 0).x);
#else
    return radius;
#endif
}

float weightAt(ivec2 pixel) {
#if ADAPTIVE
    return texelFetch(radii, pixel, 0).y;
#else
    return 1.0;
#endif
}

#if MASKED
uniform usampler2D fallbacks;  // a row for each kind: source pixels that have it, at full size
uniform int level;

// A source pixel of this kind, chosen by the random number `share` in [0, 1).
ivec2 fallbackOf(uint kind, float share) {
    ivec2 size = textureSize(fallbacks, 0);
    ivec2 entry = ivec2(share * float(size.x), min(int(kind), size.y - 1));
    return min(matchAt(fallbacks, entry) >> level, source_size - 1);
}
#endif

#if CREASES
uniform int crease;
#endif

// Whether two pixels of the target, given by their first words, can be in one patch.
bool together(uvec4 own, uvec4 other) {
#if CREASES
    if (wordDistance(own.x, other.x) > crease) return false;
#endif
    return areaOf(own) == areaOf(other);
}

// The number of pixels in a patch, or 0 for a masked pixel.
int tapCount(uvec4 own, int patch_radius) {
    return (areaOf(own) & KIND) == 0u ? 0 : (2 * patch_radius + 1) * (2 * patch_radius + 1);
}

// The next offset in a patch, row by row. One loop compiles faster than two, and can be
// skipped as a whole.
ivec2 nextShift(ivec2 shift, int patch_radius) {
    return shift.x < patch_radius ? shift + ivec2(1, 0) : ivec2(-patch_radius, shift.y + 1);
}

// The nearest centre whose patch lies wholly inside the source.
ivec2 fitted(ivec2 centre, int patch_radius) {
    return clamp(centre, ivec2(patch_radius), source_size - 1 - patch_radius);
}

// The nearest pixel of the target, since a fetch from outside it is undefined.
ivec2 inTarget(ivec2 pixel) {
    return clamp(pixel, ivec2(0), target_size - 1);
}
