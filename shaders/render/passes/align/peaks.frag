#version 330
// Finds the highest peak in each block of the spectrum. It writes its frequency, its amplitude, and
// its prominence, which is how many times higher it is than a ring round it.
#include "render/passes/align/spectrum.glsl"

uniform sampler2D spectrum;

out vec4 peak;

const float LOWEST = 8.0;  // Lower frequencies are the shading.

float levelAt(ivec2 frequency) {
    if (frequency.x < 0) frequency = -frequency;
    ivec2 bin = clamp(frequency + ivec2(0, HIGHEST), ivec2(0), ivec2(HIGHEST, 2 * HIGHEST));
    return log(length(texelFetch(spectrum, bin, 0).xy) + 1e-6);
}

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * PEAK_BLOCK - ivec2(0, HIGHEST), best = corner;
    for (int i = 1; i < PEAK_BLOCK * PEAK_BLOCK; i++) {
        ivec2 other = corner + ivec2(i % PEAK_BLOCK, i / PEAK_BLOCK);
        if (levelAt(other) > levelAt(best)) best = other;
    }
    float top = levelAt(best), highest = top;
    vec2 ring = vec2(0);
    for (int i = 0; i < 15 * 15; i++) {
        ivec2 away = ivec2(i % 15, i / 15) - 7;
        int squared = away.x * away.x + away.y * away.y;
        float level = levelAt(best + away);
        if (squared <= 2) highest = max(highest, level);
        if (squared >= 16 && squared <= 49) ring += vec2(level, 1);
    }
    // The top of a parabola through three bins gives the frequency between them.
    vec2 before = vec2(levelAt(best - ivec2(1, 0)), levelAt(best - ivec2(0, 1)));
    vec2 after = vec2(levelAt(best + ivec2(1, 0)), levelAt(best + ivec2(0, 1)));
    vec2 frequency = vec2(best) + 0.5 * (after - before) / max(2.0 * top - before - after, 1e-6);
    float cycles = length(frequency);
    bool usable = top >= highest && cycles >= LOWEST && cycles < float(HIGHEST);
    peak = usable ? vec4(frequency, exp(top), exp(top - ring.x / ring.y)) : vec4(0);
}
