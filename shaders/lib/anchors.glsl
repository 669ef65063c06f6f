// Anchors tie strokes to a surface. An object's own space is cut into cells, and each pixel is
// told how far it lies from the screen position of its cell's centre.
#include "lib/words.glsl"

// A rotation that leaves no axis in place, so that cell walls never run along a box's faces.
const mat3 SKEW = mat3(0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6);

vec3 axisLengths(mat3 transform) {
    return vec3(length(transform[0]), length(transform[1]), length(transform[2]));
}

float largest(vec3 values) {
    return max(values.x, max(values.y, values.z));
}

// Keeps cells roughly cubic on a stretched object. It moves in octaves, so squashing an object
// by up to a half leaves its cells where they are.
vec3 cellAspect(mat3 placement) {
    vec3 lengths = axisLengths(placement) + 1e-30;
    return exp2(clamp(ceil(log2(lengths / largest(lengths)) + 0.1), -12.0, 0.0));
}

vec3 toCellSpace(vec3 rest, vec3 aspect) {
    return SKEW * (rest * aspect);
}

// From cell space to clip x, y and w.
mat4x3 cellProjection(mat4 rest_to_clip, vec3 aspect) {
    mat4 rows = transpose(rest_to_clip);
    mat4x3 to_clip = transpose(mat3x4(rows[0], rows[1], rows[3]));
    mat3 linear = mat3(to_clip[0] / aspect.x, to_clip[1] / aspect.y, to_clip[2] / aspect.z);
    linear *= transpose(SKEW);
    return mat4x3(linear[0], linear[1], linear[2], to_clip[3]);
}

// The nearest centre of a body-centred cubic lattice, in half units. Its cells are rounder than
// cubes, so they need less wall, and no wall runs on past its cell to show a grid.
vec3 cellOf(vec3 point) {
    vec3 corner = floor(point + 0.5), gap = abs(point - corner);
    return gap.x + gap.y + gap.z < 0.75 ? 2.0 * corner : 2.0 * floor(point) + 1.0;
}

uint cellHash(vec3 cell, uint salt) {
    uvec3 index = uvec3(ivec3(cell));
    uint bits = index.x * 0x9E3779B1u + index.y * 0x7FEB352Du + index.z * 0x846CA68Bu + salt;
    return ((bits ^ bits >> 15) * 0x85EBCA77u) >> 24;
}

// The word of a pixel: its offset from its anchor in quarter pixels, and its cell's hash as a tag.
// `density` is cells to a unit of cell space at a clip w of 1. It is met in octaves: as it grows,
// each cell splits at a moment of its own, so a zoom never repaints the whole surface at once.
uint anchorWord(vec3 point, mat4x3 to_clip, float density, vec2 pixel, vec2 frame_size) {
    float w = dot(transpose(to_clip)[2], vec4(point, 1));
    float octave = log2(0.7937 * density / w);  // the lattice has two cells to a cube
    float coarse = floor(octave), scale = exp2(coarse);
    float moment = (float(int(cellHash(cellOf(point * scale), 1u))) + 0.5) / 256.0;
    scale *= octave - coarse > moment ? 2.0 : 1.0;

    vec3 cell = cellOf(point * scale);
    vec3 clip = to_clip * vec4(cell * (0.5 / scale), 1);
    vec2 anchor = (clip.xy / max(clip.z, 0.1 * w) + 1.0) * 0.5 * frame_size;
    ivec2 quarters = ivec2(clamp(4.0 * pixel - floor(4.0 * anchor + 0.5), -2048.0, 2047.0));
    return packXY(quarters + 2048) | cellHash(cell, 0x3C6EF372u);
}

// From the anchor to the pixel's centre, in pixels.
vec2 anchorOffset(uint word) {
    return vec2(unpackXY(word)) * 0.25 - 512.0;
}
