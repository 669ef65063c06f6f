// What every fragment shader that writes a mesh's guides takes from render/guides/mesh.vert.
#include "lib/anchors.glsl"
#include "render/guides/outputs.glsl"
#include "lib/perspective.glsl"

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

// Writes the group, and returns the tag.
uint writeSegment() {
    uint split = LABELS == 1 ? splitSegment(segment + ownLabel()) : segment;
#if MANY_OBJECTS
    group = split >> 8;
#endif
    return split & TAG_MASK;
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

// A pose differs from pixel to pixel, so strokes stretch with the skin. Large triangles stretch
// too far for that. There the pose is continued along the triangle's plane to the cell's centre,
// which gives all the cell's pixels one answer. Small triangles would each give another.
mat3x4 cellToClip(Cell cell) {
    mat3x4 to_clip = cell_to_clip;
#if LOW_POLY
    vec3 right = dFdx(cell_point.xyz), up = dFdy(cell_point.xyz);
    vec3 way = cell.centre - cell_point.xyz, across = cross(right, up);
    vec2 steps = vec2(dot(cross(way, up), across), dot(cross(right, way), across));
    steps /= max(dot(across, across), 1e-36);
    for (int k = 0; k < 3; k++) {
        to_clip[k] += steps.x * dFdx(cell_to_clip[k]) + steps.y * dFdy(cell_to_clip[k]);
    }
#endif
    return to_clip;
}
#endif
