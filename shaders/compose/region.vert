#version 330
// Two triangles that cover a part of the viewport.

uniform vec4 region;  // x, y, width and height, in fractions of the viewport

void main() {
    ivec2 corner = (ivec2(0x32, 0x2C) >> gl_VertexID) & 1;  // bit k is the x, or y, of vertex k
    gl_Position = vec4((region.xy + vec2(corner) * region.zw) * 2.0 - 1.0, 0, 1);
}
