// Anchors tie strokes to a surface. An object's rest space is cut into cells, and a cell's centre
// is its anchor. The chunk search needs each pixel's offset on the screen from its cell's anchor.
//
// For each vertex, take `toCellSpace`, `cellProjection` and a density that includes `largestScale`.
// For each pixel, take `cellAt` and then `anchorPixel`.
#include "lib/hash.glsl"
#include "lib/words.glsl"

// A rotation that keeps the lattice's short steps well out of the axis planes, so that cells do
// not fall into rows on a box's faces.
const mat3 SKEW = mat3(
    0.910463, 0.246600, 0.332032, -0.334958, 0.910571, 0.242204, -0.242612, -0.331735, 0.911642);

vec3 axisLengths(mat3 transform) {
    return vec3(length(transform[0]), length(transform[1]), length(transform[2]));
}

float largest(vec3 values) {
    return max(values.x, max(values.y, values.z));
}

float largestScale(mat3 transform) {
    return largest(axisLengths(transform));
}

// The scale that keeps cells roughly cubic on a stretched object. It moves in octaves, so
// squashing an object by up to a half leaves its cells where they are.
vec3 cellAspect(mat3 placement) {
    vec3 lengths = axisLengths(placement) + 1e-30;
    return exp2(clamp(ceil(log2(lengths / largest(lengths)) + 0.1), -12.0, 0.0));
}

vec3 toCellSpace(vec3 rest, vec3 aspect) {
    return SKEW * (rest * aspect);
}

// The transform from cell space to clip x, y and w, as the columns of a matrix for row vectors.
mat3x4 cellProjection(mat4 rest_to_clip, vec3 aspect) {
    mat4 rows = transpose(rest_to_clip);
    mat3x4 to_clip = mat3x4(rows[0], rows[1], rows[3]);
    for (int k = 0; k < 3; k++) to_clip[k].xyz = SKEW * (to_clip[k].xyz / aspect);
    return to_clip;
}

// The nearest centre of a body-centred cubic lattice, in half units. Its cells are rounder than
// cubes, so they have less border, and no border runs on past its cell to show a grid.
vec3 nearestSite(vec3 point) {
    vec3 corner = floor(point + 0.5), gap = abs(point - corner);
    return gap.x + gap.y + gap.z < 0.75 ? 2.0 * corner : 2.0 * floor(point) + 1.0;
}

// A number from 0 to 1 for each cell. Irrational steps spread neighbouring cells evenly.
float cellNoise(vec3 site) {
    return fract(dot(site, vec3(0.8191725, 0.6710436, 0.5497005)));
}

// A number from 0 to 255 for each cell. `cellNoise` repeats, and the paint would repeat with it.
uint cellHash(vec3 site) {
    uvec3 terms = uvec3(ivec3(site)) * uvec3(0x9E3779B1u, 0x7FEB352Du, 0x846CA68Bu);
    return scrambled(terms.x + terms.y + terms.z) >> 24;
}

struct Cell {
    vec3 centre;
    uint hash;
};

// The cell that holds a point of cell space. `density` is the wanted number of cells along a unit
// there, and is rounded to an octave. As it grows, each cell splits at a density of its own,
// so a zoom never repaints the whole surface at once.
Cell cellAt(vec3 point, float density) {
    density *= 0.7937;  // The lattice has two cells to a cube.
    float scale = intBitsToFloat(floatBitsToInt(density) & 0x7F800000);  // down to a power of two
    // Splits take half of the octave, because a mix of sizes has more borders than either.
    float split = 1.15 + 0.45 * cellNoise(nearestSite(point * scale));
    scale *= density > split * scale ? 2.0 : 1.0;
    vec3 site = nearestSite(point * scale);
    float half_step = intBitsToFloat(0x7E800000 - floatBitsToInt(scale));  // 0.5 / scale
    return Cell(site * half_step, cellHash(site));
}

// Where a cell's centre lies in a picture of `size` pixels.
vec2 anchorPixel(Cell cell, mat3x4 to_clip, vec2 size) {
    vec3 clip = vec4(cell.centre, 1) * to_clip;
    return (clip.xy / clip.z + 1.0) * (0.5 * size);
}

// The offset of `pixel` from `anchor`, which is rounded to a quarter pixel, in quarter pixels.
vec2 quartersFrom(vec2 anchor, vec2 pixel) {
    return clamp(4.0 * pixel - floor(4.0 * anchor + 0.5), -2048.0, 2047.0);
}

// That offset as a word's xy.
uint packAnchorOffset(vec2 pixel, vec2 anchor) {
    return packXY(ivec2(quartersFrom(anchor, pixel) + 2048.0));
}

// The anchor word of a pixel: its offset from its anchor, and its cell's hash as a tag.
uint anchorWord(Cell cell, mat3x4 to_clip, vec2 pixel, vec2 frame_size) {
    return packAnchorOffset(pixel, anchorPixel(cell, to_clip, frame_size)) | cell.hash;
}

// The offset from the anchor to the pixel's centre, in pixels.
vec2 anchorOffset(uint word) {
    return vec2(unpackXY(word)) * 0.25 - 512.0;
}

// The fractional part of that offset.
vec2 anchorFraction(uint word) {
    return vec2(unpackXY(word) & 3) * 0.25;
}

// A field may hold that fraction in the upper half of its tags, if it has at most 15 segments.
const uint FRACTION_BITS = 0xF0u;

uint packFraction(vec2 quarters) {
    ivec2 fraction = ivec2(quarters) & 3;
    return uint(fraction.x << 4 | fraction.y << 6);
}

vec2 unpackFraction(uint field_word) {
    return vec2(ivec2(field_word >> 4, field_word >> 6) & 3) * 0.25;
}
