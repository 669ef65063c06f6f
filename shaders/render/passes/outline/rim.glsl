// The sphere's rim, in SECTORS that start at the right and run anticlockwise.
#include "render/paint_tiles.glsl"

// SECTORS: 16
const float SECTOR = 6.2831853 / float(SECTORS);

uniform float radius;

vec2 direction(float angle) {
    return vec2(cos(angle), sin(angle));
}

// The whole colour, with both layers, `inset` pixels inside the sphere's edge.
vec3 rimColour(float angle, float inset) {
    vec2 place = radius + direction(angle) * (radius - inset);
    vec3 colour = paintBetween(place);
#if LAYERED
    colour += textureLod(base, paintCoord(packXY(ivec2(MARGIN)), place), 0.0).rgb;
#endif
    return colour;
}
