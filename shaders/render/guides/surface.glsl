// The inputs from mesh.vert, for the fragment shaders that write a mesh's guides.
#include "lib/anchors.glsl"
#include "lib/low_poly.glsl"
#include "lib/perspective.glsl"
#include "render/guides/outputs.glsl"

uniform vec4 to_viewer;

in vec3 view_normal;
flat in uint segment;  // split into tag and group, unless a label is still to be added

// The xy of a view-space normal, as the viewer sees it.
vec2 seenNormal(vec3 normal) {
    float scale = inversesqrt(max(dot(normal, normal), 1e-30));
    vec3 viewer = normalize(vec3(gl_FragCoord.xy * to_viewer.xy + to_viewer.zw, 1));
    return rsWithoutPerspective(normal, viewer) * (gl_FrontFacing ? scale : -scale);
}

// Textures repeat, but an unwrap that just touches the edge must not wrap round.
vec2 wrapped(vec2 uv) {
    vec2 inside = clamp(uv, 0.0, 0.99999);
    return mix(fract(uv), inside, lessThan(abs(uv - inside), vec2(1e-3)));
}

#if LABELS || MAPPING == 1
in vec2 surface_uv;
#endif
#if LABELS
uniform usampler2D labels;
#endif

uint ownLabel() {
#if LABELS
    return textureLod(labels, wrapped(surface_uv), 0.0).x;
#else
    return 0u;
#endif
}

// The pixel's segment, as `splitSegment` gives it.
uint ownSegment() {
    return LABELS == 1 ? splitSegment(segment + ownLabel()) : segment;
}

#if ANCHORS
uniform vec2 frame_size;
in vec4 cell_point;
#if SKINNED || MORPHED
in mat3x4 cell_to_clip;
#else
flat in mat3x4 cell_to_clip;
#endif

Cell ownCell() {
    return cellAt(cell_point.xyz, cell_point.w * gl_FragCoord.w);
}

mat3x4 cellToClip(Cell cell) {
#if LOW_POLY
    return projectionAtCentre(cell, cell_point.xyz, cell_to_clip);
#else
    return cell_to_clip;
#endif
}
#endif
