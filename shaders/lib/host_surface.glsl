// A pixel's normal and anchor, worked out from a host's varyings. No projection matrix is needed,
// and so no convention for depth. Most of these functions take derivatives, so they are for
// fragment shaders only, and must be called outside any branch.
#include "lib/anchors.glsl"
#include "lib/perspective.glsl"

// How the host's camera sees one pixel.
struct HostView {
    vec3 axes;  // signs that turn view space to x right and y up on the screen, z to the viewer
    vec2 ray;   // the slope of the line of sight along those axes; 0 if orthographic
    float inverse_depth;  // 0 if orthographic
    vec2 pixel_size;      // in view space, at this depth
};

// Clip w is 1 under an orthographic camera, and usually the depth under a perspective one. One unit
// from the camera it is close to both, and the closer wins.
bool isOrthographic(float depth, float inverse_w) {
    vec2 ratios = vec2(1, depth) * inverse_w, errors = abs(ratios - 1.0) + fwidth(ratios);
    return errors.x < min(errors.y + 5e-7, 1e-5);
}

// `position` is in view space, and `inverse_w` is 1 / clip w. A perspective camera may look along z
// either way, and an orthographic one looks down -z.
HostView hostView(vec3 position, float inverse_w) {
    bool orthographic = isOrthographic(abs(position.z), inverse_w);
    float z = orthographic ? -1.0 : position.z;
    vec2 projected = position.xy / z;
    vec2 pixel = vec2(dFdx(projected.x), dFdy(projected.y)) * z;
    vec3 axes = sign(vec3(pixel, -z));
    float inverse_depth = orthographic ? 0.0 : 1.0 / abs(z);
    vec2 ray = position.xy * axes.xy * inverse_depth;
    return HostView(axes, ray, inverse_depth, max(abs(pixel), 1e-30));
}

// The unit normal as the viewer sees it, from a view-space normal of any length.
vec3 hostNormal(HostView view, vec3 normal, vec3 position) {
    // Back faces shade as front faces. The winding cannot tell them: any mirror reverses it.
    vec3 per_pixel = view.axes / view.pixel_size.y;
    vec3 front = cross(dFdx(position) * per_pixel, dFdy(position) * per_pixel);
    normal *= view.axes * inversesqrt(max(dot(normal, normal), 1e-36));
    vec3 viewer = normalize(vec3(-view.ray, 1));
    vec2 xy = rsWithoutPerspective(dot(normal, front) < 0.0 ? -normal : normal, viewer);
    return vec3(xy, sqrt(max(1.0 - dot(xy, xy), 0.0)));
}

// The linear map from rest space to view space, as far as one triangle shows it. Out of the
// triangle's plane it is taken to be a rotation and a uniform scale, with no mirror.
mat3 triangleToView(vec3 rest, vec3 position) {
    vec3 rest_x = dFdx(rest), rest_y = dFdy(rest), view_x = dFdx(position), view_y = dFdy(position);
    // The fourth powers below would leave a float's range in very large or small units.
    float per_rest = 1.0 / max(largest(abs(rest_x) + abs(rest_y)), 1e-30);
    float view_unit = max(largest(abs(view_x) + abs(view_y)), 1e-30), per_view = 1.0 / view_unit;
    rest_x *= per_rest;
    rest_y *= per_rest;
    vec3 rest_z = cross(rest_x, rest_y), view_z = cross(view_x * per_view, view_y * per_view);
    float squared = max(dot(rest_z, rest_z), 1e-18);
    view_z *= view_unit * sqrt(sqrt(squared / max(dot(view_z, view_z), 1e-18)));
    mat3 cofactors = mat3(cross(rest_y, rest_z), cross(rest_z, rest_x), rest_z);
    return mat3(view_x, view_y, view_z) * transpose(cofactors) * (per_rest / squared);
}

struct HostAnchor {
    vec2 offset;  // from the anchor to the pixel, in pixels
    uint hash;
};

// The anchor of the point `rest`, among cells that are about `cell_size` pixels across.
HostAnchor hostAnchor(HostView view, vec3 rest, mat3 rest_to_view, float cell_size) {
    vec3 aspect = cellAspect(rest_to_view), point = toCellSpace(rest, aspect);
    Cell cell = cellAt(point, largestScale(rest_to_view) / (view.pixel_size.y * cell_size));
    // The short way from the anchor is projected, since two whole positions would lose precision.
    vec3 way = rest_to_view * ((point - cell.centre) * SKEW / aspect) * view.axes;
    vec2 offset = (way.xy + view.ray * way.z) / (1.0 + way.z * view.inverse_depth);
    return HostAnchor(offset / view.pixel_size, cell.hash);
}
