// The exemplar's colours. A source is a word here: a pixel of the exemplar, plus MARGIN.
// Several spheres lie side by side in one texture, each in a tile.
#include "lib/sphere.glsl"

uniform sampler2D paint;
uniform sampler2D base;   // the smooth layer, or the paint itself if it has no layers
uniform mat3x2 to_paint;  // from sources to texture coordinates
uniform mat3x2 to_base;   // from the guide word's xy

#if MIXED
uniform usampler2D segment_tiles;  // 256 segments to a line
uniform float segment_period;      // copies of a scene repeat its segments
uniform float last_segment;        // stands for all beyond it
uniform vec2 tile_size;            // in texture coordinates
vec2 tile_corner;
#else
const vec2 tile_corner = vec2(0);
#endif

// Call this first, with the guide or field word of the pixel to be painted.
void choosePaint(uint word, uint group) {
#if MIXED
    float own = float(int(segmentOf(word, group)));  // dividing integers is slow
    int id = int(min(own - segment_period * floor((own + 0.5) / segment_period), last_segment));
    tile_corner = vec2(unpackXY(wordAt(segment_tiles, ivec2(id & 255, id >> 8)))) * tile_size;
#endif
}

// `within` is a place inside the source's pixel; its centre is 0.5.
vec2 paintCoord(uint source, vec2 within) {
    return to_paint * vec3(vec2(unpackXY(source)) + within, 1) + tile_corner;
}

vec3 paintAt(uint source, vec2 within) {
#if SAMPLED
    return textureLod(paint, paintCoord(source, within), 0.0).rgb;
#else
    ivec2 corner = ivec2(tile_corner * vec2(textureSize(paint, 0)) + 0.5);
    return texelFetch(paint, unpackXY(source) + (MIXED == 1 ? corner : ivec2(0)), 0).rgb;
#endif
}

// A pixel's own lookup, filtered: the Lit Sphere (MatCap), or plain texture mapping.
vec3 baseAt(uint guide_word) {
    return textureLod(base, to_base * vec3(unpackXY(guide_word), 1) + tile_corner, 0.0).rgb;
}

#if SOURCE_SEGMENTS
uniform usampler2D source_segments;  // laid out as `paint` is
uniform uint segment_bits;
#endif

uint sourceSegment(uint source) {
#if SOURCE_SEGMENTS
    return textureLod(source_segments, paintCoord(source, vec2(0.5)), 0.0).x & segment_bits;
#else
    return 0u;
#endif
}
