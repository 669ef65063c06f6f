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

#if ANCHORS && LOW_POLY
// A pose differs from pixel to pixel, so strokes stretch with the skin. Large triangles stretch
// too far for that. There the pose is continued along the triangle's plane to the cell's centre,
// which gives all the cell's pixels one answer. Small triangles would each give another.
mat3x4 continuedTo(vec3 target) {
    vec3 right = dFdx(cell_point.xyz), up = dFdy(cell_point.xyz), way = target - cell_point.xyz;
    vec3 across = cross(right, up);
    vec2 steps = vec2(dot(cross(way, up), across), dot(cross(right, way), across));
    steps /= max(dot(across, across), 1e-36);
    mat3x4 to_clip = cell_to_clip;
    for (int k = 0; k < 3; k++) {
        to_clip[k] += steps.x * dFdx(cell_to_clip[k]) + steps.y * dFdy(cell_to_clip[k]);
    }
    return to_clip;
}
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
    Cell cell = cellAt(cell_point.xyz, cell_point.w * gl_FragCoord.w);
#if LOW_POLY
    mat3x4 to_clip = continuedTo(cell.centre);
#else
    mat3x4 to_clip = cell_to_clip;
#endif
    anchor = anchorWord(cell, to_clip, gl_FragCoord.xy, frame_size);
#endif
}
