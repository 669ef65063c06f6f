// Turns a view-space normal by the shortest rotation that takes `viewer`, the unit direction to
// the camera, to +Z. A sphere then looks the same at the frame's edge as at its centre.
vec2 rsWithoutPerspective(vec3 normal, vec3 viewer) {
    return normal.xy - viewer.xy * (dot(normal, viewer) + normal.z) / (1.0 + viewer.z);
}
