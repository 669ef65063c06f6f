#version 330
// Writes the guides of a mesh.
#include "lib/anchors.glsl"
#include "lib/guide_outputs.glsl"
#include "lib/perspective.glsl"
#include "lib/sphere.glsl"

uniform vec4 to_viewer;

in vec3 view_normal;
flat in uint object_tag;

#if MANY_OBJECTS
flat in uint object_group;
#endif

#if ANCHORS
uniform vec2 frame_size;
in vec4 cell_point;
#if SKINNED || MORPHED
in mat3x4 cell_to_clip;
#else
flat in mat3x4 cell_to_clip;
#endif
#endif

#if NORMAL_MAP
uniform sampler2D normal_map;
uniform float map_strength;
in vec4 view_tangent;
in vec2 map_coord;

// glTF 2.0, section 3.9.3: tangent space, with the strength applied to x and y.
vec3 mapped(vec3 normal) {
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
    normal = mapped(normalize(normal));
#endif
    float scale = inversesqrt(max(dot(normal, normal), 1e-30));
    vec3 viewer = normalize(vec3(gl_FragCoord.xy * to_viewer.xy + to_viewer.zw, 1));
    vec2 seen = rsWithoutPerspective(normal, viewer) * (gl_FrontFacing ? scale : -scale);
    word = packNormal(seen) | object_tag;
#if MANY_OBJECTS
    group = object_group;
#endif
#if ANCHORS
    float density = cell_point.w * gl_FragCoord.w;
    anchor = anchorWord(cell_point.xyz, density, cell_to_clip, gl_FragCoord.xy, frame_size);
#endif
}
