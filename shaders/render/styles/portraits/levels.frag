#version 330
// Measures the statistics of levels.glsl. The samples move with the face, so the results
// are steady in a video.
#include "render/styles/portraits/levels.glsl"
#include "render/styles/portraits/warp.glsl"

uniform sampler2D picture;
uniform sampler2D warp;
uniform sampler2D painting;
uniform mat3x2 face_to_painting;
uniform mat3x2 to_picture;
uniform mat3x2 to_face;
uniform float colour_blur;
uniform float painted_blur;

out vec4 levels;

const int SAMPLES = 20;    // along a side
const float WINDOW = 0.8;  // the deviation of a node's Gaussian, in face units

void main() {
    ivec2 node = ivec2(gl_FragCoord.xy);
    bool local = node.y < LEVEL_NODES, surroundings = !local && node.x == SURROUNDINGS;
    vec2 middle = (gl_FragCoord.xy / float(LEVEL_NODES) * 2.0 - 1.0) * LEVELS_REACH;
    vec2 size = vec2(textureSize(picture, 0));
    vec3 sum = vec3(0), squares = vec3(0);
    float total = 1e-12;
    for (int i = 0; i < SAMPLES * SAMPLES; i++) {
        vec2 spot = (vec2(i % SAMPLES, i / SAMPLES) + 0.5) / float(SAMPLES);
        vec2 place = surroundings ? to_face * vec3(spot * size, 1) : (spot * 2.0 - 1.0) * 1.6;
        vec2 coord = to_picture * vec3(place, 1), away = (place - middle) / WINDOW;
        vec4 colour = pictureAt(picture, coord, colour_blur);
        vec4 warped = warpAt(warp, place);
        float outside = warped.z;
        float weight = surroundings ? min(outside, 1.0) : max(1.0 - 20.0 * outside, 0.0);
        if (!local && !surroundings) weight *= 1.0 - smoothstep(0.8, 1.1, length(place));
        weight = (weight + 1e-4) * (local ? exp(-0.5 * dot(away, away)) : 1.0);
        weight *= coord == clamp(coord, 0.0, 1.0) ? colour.a : 0.0;
        vec3 value = relativeChroma(colour.rgb);
#if PHOTO
        if (surroundings) {
            vec2 painted = face_to_painting * vec3(warped.xy, 1);
            value.y = toneAndChroma(textureLod(painting, painted, painted_blur).rgb).x;
            value.z = value.x - value.y;
        }
#endif
        sum += weight * value;
        squares += weight * value * value;
        total += weight;
    }
    vec3 mean = sum / total, deviation = sqrt(max(squares / total - mean * mean, 0.0));
    float unexplained = deviation.z * deviation.z / (dot(deviation.xy, deviation.xy) + 1e-4);
    float same_scene = 1.0 - smoothstep(0.06, 0.12, unexplained);
    if (local || surroundings) levels = vec4(mean.x, deviation.x, same_scene, 0);
    else levels = vec4(node.x == SKIN_MEAN ? mean : deviation, 0);
}
