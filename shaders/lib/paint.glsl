// The paint lookup: the exemplar's colour at a source.
//
// Sources count from the corner of the margin here, which is a border of paint round the exemplar.
// Several spheres may lie side by side in one texture, each in a tile. A layered exemplar has two
// textures: its detail, which is copied in chunks, and its smooth base.
#include "lib/words.glsl"

// Where one exemplar lies in its textures.
struct PaintMapping {
    mat3x2 to_paint;   // from sources to texture coordinates
    mat3x2 to_base;    // the same from a guide word's xy
    vec2 tile_corner;  // in texture coordinates
    bool sampled;      // if false, a source is exactly one texel and `paintAt` fetches that
};

// `within` is a place inside the source's pixel; its centre is 0.5.
vec2 paintCoord(PaintMapping mapping, ivec2 source, vec2 within) {
    return mapping.to_paint * vec3(vec2(source) + within, 1) + mapping.tile_corner;
}

vec3 paintAt(sampler2D paint, PaintMapping mapping, ivec2 source, vec2 within) {
    if (mapping.sampled) return textureLod(paint, paintCoord(mapping, source, within), 0.0).rgb;
    ivec2 corner = ivec2(mapping.tile_corner * vec2(textureSize(paint, 0)) + 0.5);
    return texelFetch(paint, source + corner, 0).rgb;
}

// The nearest texel of sampled paint, which costs less than a filtered one.
vec3 unfilteredPaintAt(sampler2D paint, PaintMapping mapping, ivec2 source, vec2 within) {
    vec2 size = vec2(textureSize(paint, 0)), texels = paintCoord(mapping, source, within) * size;
    return texelFetch(paint, ivec2(clamp(texels, vec2(0), size - 1.0)), 0).rgb;
}

// A pixel's own lookup, filtered: the Lit Sphere (MatCap), or plain texture mapping.
vec3 baseAt(sampler2D base, PaintMapping mapping, uint guide_word) {
    vec2 coord = mapping.to_base * vec3(unpackXY(guide_word), 1) + mapping.tile_corner;
    return textureLod(base, coord, 0.0).rgb;
}

// The exemplar's segment at a source, from the `bits` of a texture that is laid out like the paint.
uint segmentAtSource(usampler2D segments, uint bits, PaintMapping mapping, ivec2 source) {
    return textureLod(segments, paintCoord(mapping, source, vec2(0.5)), 0.0).x & bits;
}
