// Finds a point of the surface in a painting of one view of the model. A point that the view hides
// takes the paint of its mirror image, or failing that a fallback source.
#include "lib/words.glsl"

uniform mat4 rest_to_painting;  // to clip x, y and w, with the depth from 0 to 1 for z
uniform usampler2D painted_surface;  // the depth and the segment at each pixel of the painting
uniform usampler2D fallbacks;  // voxels of fallback sources; see styles/paintings/hidden.py
uniform vec4 mirror;  // the model's plane of symmetry
uniform vec4 to_voxels;         // offset and scale
uniform vec2 exemplar_texel;
uniform float screen_density;   // pixels along a unit, at a clip w of 1
uniform float painted_density;  // the same in the painting, in texture coordinates

in vec3 rest_point;
flat in uint rest_segment;

const int VOXELS = 64;
const uint ANY_SEGMENT = 0u;
const uint FACING = 4096u;  // the bit of `painted_surface` for surface that faced the painter
// The least area that a screen pixel must have in the painting, as a share of its area face on.
// Paint that was seen at a grazing angle would smear, so it is used only while the surface is about
// as oblique as it was then. That still lets the painted view come back whole.
const float LEAST_FACING_AREA = 0.25, LEAST_GRAZING_AREA = 0.7;

// The painting's pixel that shows `point`, or `fallback` if it is hidden there or would smear.
vec2 seenAt(vec3 point, uint wanted_segment, vec2 size, vec2 fallback) {
    vec4 clip = rest_to_painting * vec4(point, 1);
    vec2 place = clip.xy * (0.5 / clip.w) + 0.5, pixel = floor(place * size);
    vec2 right = dFdx(place), up = dFdy(place), from_middle = abs(place - 0.5);
    uint word = textureLod(painted_surface, (pixel + 0.5) * exemplar_texel, 0.0).x;
    bool shown = clip.z * 8191.0 < float(int(word >> 19))
        && max(from_middle.x, from_middle.y) < 0.5;
    bool own = wanted_segment == ANY_SEGMENT || (word & 4095u) == wanted_segment;
    float side = painted_density / screen_density / (gl_FragCoord.w * clip.w);  // of a pixel
    float least_share = (word & FACING) != 0u ? LEAST_FACING_AREA : LEAST_GRAZING_AREA;
    float least_area = least_share * side * side;
    return shown && own && abs(right.x * up.y - right.y * up.x) > least_area ? pixel : fallback;
}

vec2 fallbackSource(vec3 point, uint own_segment, vec2 size) {
    vec3 place = (point - to_voxels.xyz) * to_voxels.w;
    place += abs(fract(place.yzx * 0.37 + place.zxy * 0.23) - 0.5) * 2.0 - 0.5;  // hides the voxels
    ivec3 voxel = ivec3(clamp(place, 0.0, float(VOXELS - 1)));
    uvec2 both = texelFetch(fallbacks, voxel.xy + ivec2(voxel.z & 7, voxel.z >> 3) * VOXELS, 0).xy;
    uint word = (both.y & TAG_MASK) == (own_segment & TAG_MASK) ? both.y : both.x;
    return floor((vec2(unpackXY(word)) + 0.5) / 4096.0 * size);
}

vec2 lookUpInView(uint label, vec2 size) {
    uint own_segment = rest_segment + label;
    vec2 found = fallbackSource(rest_point, own_segment, size);
#if SYMMETRIC
    vec3 mirrored = rest_point - 2.0 * dot(mirror, vec4(rest_point, 1)) * mirror.xyz;
    found = seenAt(mirrored, ANY_SEGMENT, size, found);
#endif
    return seenAt(rest_point, own_segment, size, found);
}
