// The sphere's rim, in SECTORS that start at the right and run anticlockwise.
#include "render/paint.glsl"

// SECTORS: 16
const float SECTOR = 6.2831853 / float(SECTORS);

uniform float radius;

vec2 direction(float angle) {
    return vec2(cos(angle), sin(angle));
}

// The whole colour, with both layers, `inset` pixels inside the sphere's edge.
vec3 rimColour(ivec2 tile, float angle, float inset) {
    vec2 place = radius + direction(angle) * (radius - inset);
    vec3 colour = paintOfPlace(tile, place);
#if LAYERED
    colour += textureLod(base, paintCoord(mappingOf(tile), ivec2(MARGIN), place), 0.0).rgb;
#endif
    return colour;
}
