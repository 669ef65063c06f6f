// Weighted sums of squared differences from one target patch to CANDIDATES source patches, which
// share the reading of the target. Pixels outside the target or its area are skipped (Eq. 3).
#include "synthesis/patchmatch/patches.glsl"

uniform sampler2D canvas;          // the colours voted for so far, from 0 to 255
uniform vec4 scales[4 * LAYERS];   // by word: the square root of each channel's weight
uniform float wrong_kind_error;    // for a source pixel of the wrong kind

float colourError(uint word, vec4 colour) {
    vec4 difference = rawBytesOf(word) * (scales[0] / RAW_BYTE) - colour * scales[0];
#if ALPHA
    return dot(difference, difference);
#else
    return dot(difference.rgb, difference.rgb);
#endif
}

float guideError(uint found, uint wanted, int index) {
    if (index < FIRST_GUIDE || index >= WORDS) return 0.0;
#if DEEP
    vec2 difference = (halvesOf(found) - halvesOf(wanted)) * scales[index].xy;
#else
    vec4 difference = (rawBytesOf(found) - rawBytesOf(wanted)) * (scales[index] / RAW_BYTE);
#endif
    return dot(difference, difference);
}

float layerError(uvec4 found, uvec4 wanted, int layer) {
    return guideError(found.x, wanted.x, 4 * layer) + guideError(found.y, wanted.y, 4 * layer + 1)
        + guideError(found.z, wanted.z, 4 * layer + 2) + guideError(found.w, wanted.w, 4 * layer + 3);
}

// Adds distances to `sums`. `own` is the pixel's first words; `taps` its tapCount, or 0 to skip.
void addDistances(
    ivec2 pixel, uvec4 own, int patch_radius, int taps,
    ivec2 centres[CANDIDATES], inout float sums[CANDIDATES]
) {
    ivec2 shift = ivec2(-patch_radius);
    for (int tap = 0; tap < taps; tap++) {
        ivec2 place = inTarget(pixel + shift);
        uvec4 wanted = wordsAt(target, place, 0);
        vec4 colour = texelFetch(canvas, place, 0);
        float counts = float(place == pixel + shift && together(own, wanted));
        for (int k = 0; k < CANDIDATES; k++) {
            uvec4 found = wordsAt(source, centres[k] + shift, 0);
            float error = colourError(found.x, colour) + layerError(found, wanted, 0);
            sums[k] += counts * (areaOf(found) == (areaOf(own) & KIND) ? error : wrong_kind_error);
        }
        for (int layer = 1; layer < LAYERS; layer++) {
            wanted = wordsAt(target, place, layer);
            for (int k = 0; k < CANDIDATES; k++) {
                uvec4 found = wordsAt(source, centres[k] + shift, layer);
                sums[k] += counts * layerError(found, wanted, layer);
            }
        }
        shift = nextShift(shift, patch_radius);
    }
}
