#version 330
// Writes the exemplar's tones, and whether each lies on the exemplar. They are on a log scale, so
// that shading adds to a pattern instead of scaling it.
#include "render/passes/align/spectrum.glsl"
#include "render/paint.glsl"

uniform ivec2 tile;
uniform vec2 exemplar_size;
uniform bool is_sphere;

out vec2 tone;

void main() {
    vec2 corner = floor(gl_FragCoord.xy), middle = fromMiddle(ivec2(corner));
    float sum = 0.0;
    for (int i = 0; i < 16; i++) {
        vec2 place = corner + (vec2(i % 4, i / 4) + 0.5) / 4.0;
        sum += lightness(paintOfPlace(tile, place * exemplar_size / float(TONE_GRID)));
    }
#if LAYERED
    float level = sum / 8.0;  // Detail is signed, and has no shading.
#else
    float level = log(sum / 8.0 + 0.2);
#endif
    tone = vec2(level, !is_sphere || length(middle) < 0.495);
}
