// The spectrum of an exemplar is taken from TONE_GRID x TONE_GRID tones. Frequencies are in cycles
// across the exemplar, up to HIGHEST.

// TONE_GRID: 256
// HIGHEST: 96
// PHASE_CELLS: 64
// PEAK_BLOCK: 4
const float TAU = 6.2831853;

// The unit complex number with this phase.
vec2 phasor(float cycles) {
    float angle = TAU * fract(cycles);
    return vec2(cos(angle), sin(angle));
}

// The position of a sample of the tone grid, from -0.5 to 0.5.
vec2 fromMiddle(ivec2 sample_index) {
    return (vec2(sample_index) + 0.5) / float(TONE_GRID) - 0.5;
}
