#version 330
// One triangle that covers the target, on the far plane.

void main() {
    gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 4 - 1, 1, 1);
}
