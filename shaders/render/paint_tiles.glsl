// For passes that keep a table with a part for each sphere, laid out as the spheres' tiles are.
#include "render/paint.glsl"

// The tile that choosePaint has chosen.
ivec2 chosenTile() {
#if MIXED
    return ivec2(tile_corner / tile_size + 0.5);
#else
    return ivec2(0);
#endif
}

void chooseTile(ivec2 tile) {
#if MIXED
    tile_corner = vec2(tile) * tile_size;
#endif
}

// The paint at any place in the exemplar, in pixels from its bottom left corner.
vec3 paintBetween(vec2 place) {
    return paintAt(packXY(ivec2(floor(place)) + MARGIN), fract(place));
}

float lightness(vec3 colour) {
    return dot(colour, vec3(0.3, 0.55, 0.15));
}
