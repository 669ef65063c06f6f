// Anchors on a deformed mesh of large triangles. It takes derivatives, so it is for fragment
// shaders only, and must be called outside any branch.
#include "lib/anchors.glsl"

// A deformed mesh's `cellProjection` differs from pixel to pixel, so strokes stretch with the skin.
// Large triangles stretch too far for that. This continues the projection along the triangle's
// plane from `point` to the cell's centre, which gives all the cell's pixels one anchor. It does
// not suit small triangles, each of which would give another.
mat3x4 projectionAtCentre(Cell cell, vec3 point, mat3x4 to_clip) {
    vec3 right = dFdx(point), up = dFdy(point);
    vec3 way = cell.centre - point, across = cross(right, up);
    vec2 steps = vec2(dot(cross(way, up), across), dot(cross(right, way), across));
    steps /= max(dot(across, across), 1e-36);
    for (int k = 0; k < 3; k++) {
        to_clip[k] += steps.x * dFdx(to_clip[k]) + steps.y * dFdy(to_clip[k]);
    }
    return to_clip;
}
