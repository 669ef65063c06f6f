// realtime-style: the guides for Renderer.stylize. Paste this into a fragment shader, after its
// #version line. The normal guides take derivatives, so call them outside any branch.
#include "lib/perspective.glsl"

// `axes` turns view space into the guide's: x right and y up on the screen, z to the viewer.
vec4 rsEncodeNormal(vec3 view_normal, vec3 view_position, vec3 axes, vec3 viewer) {
    // Back faces shade as front faces. The winding cannot tell them: any mirror reverses it.
    vec3 position = view_position * axes, front = cross(dFdx(position), dFdy(position));
    vec3 normal = normalize(view_normal) * axes;
    vec2 xy = rsWithoutPerspective(dot(normal, front) < 0.0 ? -normal : normal, viewer);
    return vec4(vec3(xy, sqrt(max(1.0 - dot(xy, xy), 0.0))) * 0.5 + 0.5, 1);
}

// The normal guide under a perspective camera of either handedness, from view space.
vec4 rsNormalGuide(vec3 view_normal, vec3 view_position) {
    vec2 ray = view_position.xy / abs(view_position.z);
    vec3 axes = sign(vec3(dFdx(ray.x), dFdy(ray.y), -view_position.z));
    return rsEncodeNormal(view_normal, view_position, axes, normalize(-view_position * axes));
}

// The same under an orthographic camera that looks down -Z.
vec4 rsOrthographicNormalGuide(vec3 view_normal, vec3 view_position) {
    vec3 axes = sign(vec3(dFdx(view_position.x), dFdy(view_position.y), 1));
    return rsEncodeNormal(view_normal, view_position, axes, vec3(0, 0, 1));
}

// The segment guide, for an unsigned integer target. No stroke crosses from one id to another.
uint rsSegmentGuide(int object_id) {
    return uint(object_id);
}

// The position guide, for a float target.
vec4 rsPositionGuide(vec3 world_position) {
    return vec4(world_position, 1);
}
