// Guidance by texture coordinates, for a painting of the model; see lib/guidance.glsl.
// The guide is the place in the painting itself, so it needs no table. The painting's blurred
// colour is a second guide: strokes may slide where it is even, but its features stay put.
#include "render/styles/picture_lookups.glsl"

uniform usampler2D features;  // red, green and blue in 7, 7 and 6 bits, then a segment in 12
uniform vec2 exemplar_texel;
uniform float error_a_pixel;
uniform float appearance;

struct Wanted {
    vec2 place;
    ivec3 colour;
    uint segment;
};

Wanted paintingAt(vec2 place) {
    uint word = textureLod(features, (place + 0.5) * exemplar_texel, 0.0).x;
    ivec3 colour = ivec3(word >> 24 & 254u, word >> 17 & 254u, word >> 10 & 252u);
    return Wanted(place, colour, word & 4095u);
}

Wanted wantedAt(ivec2 pixel, uint word) {
    return paintingAt(vec2(unpackXY(word)));
}

float guideError(vec2 source, Wanted wanted) {
    Wanted found = paintingAt(source);
    vec2 way = abs(source - wanted.place), from_middle = abs((source + 0.5) * exemplar_texel - 0.5);
    ivec3 tone = abs(found.colour - wanted.colour);
    float error = error_a_pixel * (way.x + way.y) + appearance * float(tone.r + tone.g + tone.b);
    bool allowed = found.segment == wanted.segment && max(from_middle.x, from_middle.y) < 0.5;
    return allowed ? error : FORBIDDEN;
}
