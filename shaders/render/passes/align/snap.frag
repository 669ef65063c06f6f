#version 330
// Lays a perfectly regular copy of the exemplar's pattern over the frame, and moves each source to
// the nearest place that is in phase with it. A chunk's pixels are all out of phase by the same
// amount, so the chunk stays whole.
#include "render/passes/align/moves.glsl"
#include "render/passes/align/spectrum.glsl"
#include "render/guide_inputs.glsl"
#include "render/paint.glsl"

uniform sampler2D phases;
uniform vec2 exemplar_size;

layout(location = 0) out uint offset;
#if SUBPIXEL
layout(location = 1) out uint anchor;  // The vote reads only its fraction of a pixel.
#endif

const float PRESENT = 0.25;  // of a wave's mean amplitude; below it this part has no pattern

vec4 phasesAt(ivec2 tile, vec2 place) {
    vec2 cell = clamp(place / exemplar_size * float(PHASE_CELLS), 0.5, float(PHASE_CELLS) - 0.5);
    cell += vec2(tile * (PHASE_CELLS + 1));
    return textureLod(phases, cell / vec2(textureSize(phases, 0)), 0.0);
}

// The phases of two complex amplitudes, in cycles.
vec2 anglesOf(vec4 both) {
    return atan(both.yw, both.xz + 1e-9) / TAU;
}

// One step of Newton's method towards the nearest place where the two waves have the phases `goal`.
vec2 stepFrom(ivec2 tile, vec2 place, vec2 goal, mat2 to_cycles, mat2 to_pixels) {
    vec2 behind = goal - place * to_cycles - anglesOf(phasesAt(tile, place));
    return to_pixels * (behind - floor(behind + 0.5));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint own = savedWord(pixel);
    ivec2 tile = tileOf(own, bankAt(pixel));
    vec4 waves = texelFetch(phases, tile * (PHASE_CELLS + 1) + ivec2(0, PHASE_CELLS), 0);
    if (waves.xy == vec2(0)) discard;
    ivec2 source = sourceOf(own, pixel);
    vec2 start = vec2(source) + 0.5;
    if (length(phasesAt(tile, start).xy) < PRESENT) discard;

    // Stripes have one wave, and nothing moves along them.
    bool stripes = waves.zw == vec2(0);
    mat2 to_cycles = mat2(waves.xy / exemplar_size, waves.zw / exemplar_size);
    vec2 first = to_cycles[0];
    mat2 to_pixels = stripes
        ? mat2(first / dot(first, first), vec2(0)) : inverse(transpose(to_cycles));
    // The regular pattern takes its phase from the exemplar's middle, so an exact copy stays put.
    vec2 goal = gl_FragCoord.xy * to_cycles + anglesOf(phasesAt(tile, 0.5 * exemplar_size));

    // If the nearest place has too large a guide error, the eight round it are tried.
    vec2 nearest = start + stepFrom(tile, start, goal, to_cycles, to_pixels);
    Wanted wanted = wantedAt(pixel, wordAt(guide, pixel));
    if (guideError(floor(nearest), wanted) >= 0.8 * bound) {
        vec2 middle = nearest;
        float least = FORBIDDEN;
        for (int i = 0; i < 9; i++) {
            vec2 other = middle + to_pixels * vec2(i % 3 - 1, i / 3 - 1);
            float error = guideError(floor(other), wanted);
            if (error < least) {
                least = error;
                nearest = other;
            }
        }
    }
    for (int i = 0; i < 2; i++) nearest += stepFrom(tile, nearest, goal, to_cycles, to_pixels);
#if SUBPIXEL
    nearest = floor(nearest * 4.0 + 0.5) / 4.0;
    anchor = packXY(ivec2(fract(nearest) * 4.0));
#endif
    if (!(guideError(floor(nearest), wanted) < bound)) discard;
    offset = own + packXY(ivec2(floor(nearest)) - source);
}
