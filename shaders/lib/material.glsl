// The painter as a material: the colour of one pixel, from its own normal and anchor alone. It
// finds the chunks of stable motion, and blends across their borders in place of the vote.
// It takes derivatives, so it is for fragment shaders only, and must be called outside any branch.
#include "lib/stable_search.glsl"

// styles/spheres/material.py works these out.
struct Material {
    StableSearch search;
    // From pixels of the sphere's square to texture coordinates. For a mix, add the tile's corner.
    mat3x2 sphere_to_paint;
    bool layered;  // `paint` holds only detail, which is added to `base`
};

// A border between chunks is blended over about this many pixels of a flat face, on each side.
const float BORDER_PIXELS = 4.0;

// The search sees only one cell, so it cannot soften a border between cells. Where that runs through
// the 2x2 pixels that are shaded together, this gives each a third of its neighbour's colour.
vec3 acrossCells(vec3 colour, uint cell_hash, vec2 pixel) {
    float cell = float(cell_hash);
    vec2 odd = fract(0.5 * pixel) - 0.5;  // It is -1/4 or 1/4, and the block may start with either.
    vec2 third = (-8.0 / 3.0) * odd * vec2(dFdx(odd.x), dFdy(odd.y));
    vec2 towards = mix(vec2(0), third, notEqual(vec2(dFdx(cell), dFdy(cell)), vec2(0)));
    return colour + towards.x * dFdx(colour) + towards.y * dFdy(colour);
}

// The place in the sphere's square that has a normal.
vec2 placeOf(Material material, vec2 normal) {
    return (normal + 1.0) * (0.5 * float(material.search.diameter));
}

vec3 layerAt(sampler2D layer, Material material, vec2 place) {
    return textureLod(layer, material.sphere_to_paint * vec3(place, 1), 0.0).rgb;
}

vec3 withBase(sampler2D base, Material material, vec2 lookup, vec3 colour) {
    if (material.layered) colour += layerAt(base, material, lookup);
    return clamp(colour, 0.0, 1.0);
}

// The sRGB colour of a pixel without chunks, which needs no anchor.
vec3 lookUpMaterial(sampler2D paint, sampler2D base, Material material, vec2 normal) {
    vec2 lookup = placeOf(material, normal);
    return withBase(base, material, lookup, layerAt(paint, material, lookup));
}

// The sRGB colour of the pixel whose centre is `pixel`. `normal` is a unit vector in view space,
// without perspective (lib/perspective.glsl). `from_anchor` and `cell_hash` come from lib/anchors.glsl.
vec3 paintMaterial(
    sampler2D paint, sampler2D base, Material material,
    vec2 pixel, vec3 normal, vec2 from_anchor, uint cell_hash
) {
    float hardness = float(material.search.diameter) / (255.0 * BORDER_PIXELS);
    StableSources found =
        searchStableSources(material.search, normal, from_anchor, cell_hash, hardness, true);
    vec2 lookup = placeOf(material, normal.xy), within = fract(from_anchor);
    vec2 place = found.level > 0 ? found.source + within : lookup;
    vec3 colour = vec3(0);
    float share = 1.0 - found.rival_share, share_left = 1.0;
    do {  // Most pixels have no rival. A loop spares them its fetch, where llvmpipe's `if` would not.
        colour += share * layerAt(paint, material, place);
        share_left -= share;
        share = share_left;
        place = found.rival + within;
    } while (share_left > 0.0);
    return withBase(base, material, lookup, acrossCells(colour, cell_hash, pixel));
}
