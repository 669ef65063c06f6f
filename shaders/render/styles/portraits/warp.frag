#version 330
// Warps the photo's face onto the painting's by moving least squares (Schaefer et al., section 2.2,
// similarities, in complex numbers). That is linear, so it can work on the displacements alone.
#include "lib/complex.glsl"
#include "render/styles/portraits/warp.glsl"

uniform sampler2D landmarks;  // a row of places in the photo, each with its displacement
uniform sampler2D zones;

out vec4 warp;

const float SOFTNESS = 0.04;  // face units; landmarks nearer than this, as on shut lips, blend
const float ZONES_REACH = 4.0;

void main() {
    vec2 place = nodePlace(gl_FragCoord.xy);
    vec2 origin = clamp(place, -2.0, 2.0);  // Moments about a far point would lose precision.
    vec4 mean = vec4(0), moments = vec4(0);
    int count = textureSize(landmarks, 0).x;
    for (int i = 0; i < count; i++) {
        vec4 pair = texelFetch(landmarks, ivec2(i, 0), 0);
        vec2 away = pair.xy - place, from = pair.xy - origin;
        float nearness = 1.0 / (dot(away, away) + SOFTNESS * SOFTNESS);
        float weight = nearness * nearness;
        mean += weight * vec4(from, pair.zw);
        moments += weight * vec4(times(conjugate(from), pair.zw), dot(from, from), 1);
    }
    mean /= moments.w;
    moments /= moments.w;
    vec2 turn = (moments.xy - times(conjugate(mean.xy), mean.zw))
        / max(moments.z - dot(mean.xy, mean.xy), 1e-9);
    vec2 shift = mean.zw + times(turn, place - origin - mean.xy);

    vec2 painted = place + shift, mapped = clamp(painted, -ZONES_REACH, ZONES_REACH);
    vec2 zone = textureLod(zones, mapped / (2.0 * ZONES_REACH) + 0.5, 0.0).xy;
    warp = vec4(shift, zone + distance(painted, mapped));
}
