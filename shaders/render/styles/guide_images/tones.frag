#version 330
// The mean colour of the lookups round a small cell, and their mean distance from it.
// TONE_CELL: 4
#include "lib/words.glsl"

uniform usampler2D lookups;
uniform usampler2D source_marks;
uniform ivec2 last_pixel;

out vec4 tone;

const int SIDE = 4;
const int STEP = 4;

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * TONE_CELL + (TONE_CELL - (SIDE - 1) * STEP) / 2;
    vec4 seen[SIDE * SIDE], sum = vec4(0);
    for (int i = 0; i < SIDE * SIDE; i++) {
        ivec2 pixel = clamp(corner + ivec2(i % SIDE, i / SIDE) * STEP, ivec2(0), last_pixel);
        uint word = wordAt(lookups, pixel);
        seen[i] = vec4(texelFetch(source_marks, unpackXY(word), 0).yzw, 1) * float(word != 0u);
        sum += seen[i];
    }
    vec3 mean = sum.rgb / max(sum.a, 1.0);
    float spread = 0.0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        spread += dot(abs(seen[i].rgb - mean), seen[i].aaa);
    }
    tone = vec4(mean, sum.a > 0.0 ? spread / sum.a : 255.0) / 255.0;
}
