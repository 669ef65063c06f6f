// realtime-style: the guides for Renderer.stylize. Paste this into a fragment shader, after its
// #version line. Clear each guide to zero before drawing.
#include "lib/perspective.glsl"

// The normal guide under a perspective camera, from a normal and a position in view space
// (x right, y up, z to the viewer). Back faces shade as front faces.
vec4 rsNormalGuide(vec3 view_normal, vec3 view_position) {
    vec3 normal = normalize(gl_FrontFacing ? view_normal : -view_normal);
    vec2 xy = rsWithoutPerspective(normal, normalize(-view_position));
    return vec4(vec3(xy, sqrt(max(1.0 - dot(xy, xy), 0.0))) * 0.5 + 0.5, 1);
}

// The same under an orthographic camera.
vec4 rsNormalGuide(vec3 view_normal) {
    return rsNormalGuide(view_normal, vec3(0, 0, -1));
}

// The segment guide, for an unsigned integer target. No stroke crosses from one id to another.
uint rsSegmentGuide(int object_id) {
    return uint(object_id);
}

// The position guide, for a float target.
vec4 rsPositionGuide(vec3 world_position) {
    return vec4(world_position, 1);
}
