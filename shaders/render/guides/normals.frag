#version 330
// Writes the guides of a mesh for a sphere exemplar: each pixel's normal, segment and anchor.
#include "lib/sphere.glsl"
#include "render/guides/surface.glsl"

#if NORMAL_MAP
uniform sampler2D normal_map;
uniform float map_strength;
in vec4 view_tangent;
in vec2 map_coord;

// Applies the normal map as in glTF 2.0, section 3.9.3: the strength scales its x and y.
vec3 withNormalMap(vec3 normal) {
    vec3 bump = texture(normal_map, map_coord).xyz * 2.0 - 1.0;
    vec3 across = cross(normal, view_tangent.xyz);
    across *= inversesqrt(max(dot(across, across), 1e-30));
    vec3 tilt = bump.x * cross(across, normal) + bump.y * view_tangent.w * across;
    return map_strength * tilt + max(bump.z, 1e-3) * normal;
}
#endif

void main() {
    vec3 normal = view_normal;
#if NORMAL_MAP
    normal = withNormalMap(normalize(normal));
#endif
    writeGuide(packNormal(seenNormal(normal)), ownSegment());
#if ANCHORS
    Cell cell = ownCell();
    anchor = anchorWord(cell, cellToClip(cell), gl_FragCoord.xy, frame_size);
#endif
}
