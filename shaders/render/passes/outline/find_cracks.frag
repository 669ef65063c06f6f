#version 330
// Writes the kinds of the cracks to the right of a pixel and above it, in two bits each.
#include "render/passes/outline/cracks.glsl"

out uint kinds;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    kinds = crackAt(pixel, ivec2(1, 0)).kind | crackAt(pixel, ivec2(0, 1)).kind << 2;
}
