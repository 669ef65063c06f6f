#version 330
// Stores what each pixel's sources are compared with: the colour to expect, and its lookup's error.
#include "render/styles/guide_images/pairs.glsl"

uniform usampler2D lookups;
uniform sampler2D tones;  // filtered
uniform vec2 to_tones;

out uvec2 baseline;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), source = unpackXY(wordAt(lookups, pixel));
    Vector wanted = vectorAt(targets, target_step, pixel);
    float least = difference(vectorAt(sources, source_step, source), wanted);
    vec4 tone = textureLod(tones, gl_FragCoord.xy * to_tones, 0.0);
    baseline = uvec2(wordFromBytes(tone), floatBitsToUint(least));
}
