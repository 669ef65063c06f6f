#version 330
// Measures the pattern's two waves in each cell of the exemplar, as complex amplitudes relative to
// the wave's mean one. Their angles say how far the pattern is shifted there from a regular one.
// The row above them holds the two frequencies.
#include "render/passes/align/spectrum.glsl"

uniform sampler2D tones;
uniform sampler2D waves;

out vec4 phases;

const int TAPS = 24;  // on each side

void main() {
    vec4 first = texelFetch(waves, ivec2(0, 0), 0), second = texelFetch(waves, ivec2(1, 0), 0);
    ivec2 cell = ivec2(gl_FragCoord.xy);
    phases = vec4(first.xy, second.xy);
    if (cell.y == PHASE_CELLS || first.z == 0.0) return;

    // The window is wide enough to tell each wave from the other and from the shading.
    float slowest = length(first.xy);
    if (second.z > 0.0) slowest = min(slowest, length(second.xy));
    float sigma = 0.6 / slowest, extent = 2.6 * sigma * float(TONE_GRID);
    int stride = int(ceil(extent / float(TAPS))), taps = int(extent) / stride;
    vec2 centre = (vec2(cell) + 0.5) / float(PHASE_CELLS) - 0.5;
    ivec2 middle = ivec2((centre + 0.5) * float(TONE_GRID));

    vec4 weighted = vec4(0), plain = vec4(0);
    vec2 mean = vec2(0, 1e-9);
    for (int y = -taps; y <= taps; y++) {
        for (int x = -taps; x <= taps; x++) {
            ivec2 index = middle + stride * ivec2(x, y), inside = clamp(index, 0, TONE_GRID - 1);
            vec2 tone = texelFetch(tones, inside, 0).xy, place = fromMiddle(index);
            vec2 away = (place - centre) / sigma;
            float weight = index == inside ? tone.y * exp(-0.5 * dot(away, away)) : 0.0;
            vec4 both = vec4(phasor(-dot(first.xy, place)), phasor(-dot(second.xy, place)));
            weighted += weight * tone.x * both;
            plain += weight * both;
            mean += weight * vec2(tone.x, 1);
        }
    }
    phases = (weighted - mean.x / mean.y * plain) / mean.y;
    phases *= vec2(1.0 / first.z, second.z > 0.0 ? 1.0 / second.z : 0.0).xxyy;
}
