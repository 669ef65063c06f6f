// The error of a source for a pixel of a photo. A source is good in one of two ways: it lies
// where the displacement guide points, or it has the wanted colour, wherever it lies. On the face
// only the first will do. The second lets the painting's background, which does not correspond to
// the photo's, paint the photo's hair, clothes and room.
#include "lib/guidance.glsl"
#include "render/styles/portraits/warp.glsl"

uniform sampler2D shades;  // see colours.frag
uniform usampler2D painted_guide;
uniform sampler2D warp;
uniform vec2 to_shades;
uniform mat3x2 to_face;
uniform mat3x2 to_exemplar;
uniform mat3x2 to_painting;
uniform float exemplar_unit;  // a face unit, in pixels
uniform float appearance;
uniform uint small_parts;  // a bit for each segment that, like an eye, breaks up easily

// The error of lying one face unit from where the displacement points.
const float DISTANCE_COST = 80.0, SMALL_PART_COST = 220.0;
const float TONE = 1.0, CHROMA = 2.2;  // weights
// The penalty for a source that is chosen by its colour alone.
const float ON_FACE_PENALTY = 40.0, OFF_FACE_PENALTY = 6.0;

struct Target {
    uint segment;
    vec3 colour;
    vec2 source;  // where the displacement points, in the exemplar
    float unrelated;  // from 0 on the face to 1 where the painting shows something else
    vec3 weights;  // of distance, tone and chroma, for a source chosen by its place
};

vec3 colourOf(uint description) {
    return vec3(ivec3(uvec3(description >> 8, description >> 16, description >> 24) & 255u));
}

Target targetAt(vec2 pixel, vec2 painted, uint segment) {
    vec4 shade = textureLod(shades, pixel * to_shades, 0.0);
    float unrelated = max(2.0 * shade.w - 1.0, 0.0), other_scene = min(2.0 * shade.w, 1.0);
    // Where the scenes are unrelated, colour always counts, however weak the appearance guide.
    // Otherwise the painting's collar would show in the photo's room.
    float weight = mix(appearance, max(appearance, 1.0), unrelated);
    float distance_cost = (small_parts >> segment & 1u) == 1u ? SMALL_PART_COST : DISTANCE_COST;
    return Target(
        segment,
        floor(shade.xyz * 255.0 + 0.5),
        to_exemplar * vec3(painted, 1) - 0.5,
        unrelated,
        vec3(distance_cost / exemplar_unit, weight, weight * mix(1.1, 1.6, unrelated) * other_scene)
    );
}

float sourceError(vec2 source, Target target) {
    vec2 coord = to_painting * vec3(source, 1);
    uint found = textureLod(painted_guide, coord, 0.0).x;
    vec3 off = abs(colourOf(found) - target.colour) * vec3(TONE, CHROMA, CHROMA);
    float away = distance(source, target.source);
    float by_place = dot(target.weights, vec3(away, off.x, off.y + off.z));
    float by_colour = mix(ON_FACE_PENALTY, OFF_FACE_PENALTY, target.unrelated)
        + max(appearance, 1.0) * off.x + off.y + off.z;
    bool allowed = (found & TAG_MASK) == target.segment && coord == clamp(coord, 0.0, 1.0);
    return allowed ? min(by_place, by_colour) : FORBIDDEN;
}
