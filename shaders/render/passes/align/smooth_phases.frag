#version 330
// Averages each wave's phases as widely as they agree. Those of a truly regular pattern then lose
// their noise, and those of a photograph keep its perspective.
#include "render/passes/align/spectrum.glsl"

uniform sampler2D phases;

out vec4 smoothed;

const int SIDE = 15;
const vec2 AGREEMENT = vec2(0.85, 0.95);

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy) % (PHASE_CELLS + 1);
    smoothed = texelFetch(phases, cell, 0);
    if (cell.y == PHASE_CELLS || texelFetch(phases, ivec2(0, PHASE_CELLS), 0).xy == vec2(0)) return;
    for (int stride = 1; stride <= 3; stride += 2) {
        vec4 sum = vec4(0);
        vec3 sizes = vec3(1e-9);  // of the two waves, and of the weights
        for (int i = 0; i < SIDE * SIDE; i++) {
            ivec2 away = ivec2(i % SIDE, i / SIDE) - SIDE / 2, other = cell + stride * away;
            ivec2 inside = clamp(other, 0, PHASE_CELLS - 1);
            float weight = other == inside ? exp(-0.06 * dot(vec2(away), vec2(away))) : 0.0;
            vec4 both = texelFetch(phases, inside, 0);
            sum += weight * both;
            sizes += weight * vec3(length(both.xy), length(both.zw), 1);
        }
        vec2 agreement = vec2(length(sum.xy), length(sum.zw)) / sizes.xy;
        vec2 share = smoothstep(AGREEMENT.x, AGREEMENT.y, agreement);
        smoothed = mix(smoothed, sum / sizes.z, share.xxyy);
    }
}
