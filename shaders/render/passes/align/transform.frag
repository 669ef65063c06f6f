#version 330
// The Fourier transform of the tones, along the rows and then along the COLUMNS.
#include "lib/complex.glsl"
#include "render/passes/align/spectrum.glsl"

uniform sampler2D values;

out vec2 amplitude;

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
#if COLUMNS
    float frequency = float(here.y - HIGHEST);
#else
    float frequency = float(here.x);
#endif
    vec2 wave = phasor(-frequency * fromMiddle(ivec2(0)).x);
    vec2 advance = phasor(-frequency / float(TONE_GRID));
    amplitude = vec2(0);
    for (int i = 0; i < TONE_GRID; i++) {
#if COLUMNS
        amplitude += times(wave, texelFetch(values, ivec2(here.x, i), 0).xy);
#else
        vec2 place = fromMiddle(ivec2(i, here.y));
        float window = max(1.0 - 4.0 * dot(place, place), 0.0);  // Its square's mean is pi / 12.
        float tone = texelFetch(values, ivec2(i, here.y), 0).x;
        amplitude += wave * (tone * window * window * 24.0 / TAU);
#endif
        wave = times(wave, advance);
    }
    amplitude /= float(TONE_GRID);
}
