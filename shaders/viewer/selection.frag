#version 330
// Draws a line just inside the borders of the selected segments, over a picture.
#include "render/guide_inputs.glsl"

uniform usampler2D selected;  // a column for each tag and a row for each bank
uniform int cell;  // picture pixels along one of the guide's
uniform int overhang;  // of the lowest cells, below the picture
uniform int width;

out vec4 colour;

const vec3 LINE = vec3(1.0, 0.63, 0.16);
const vec3 RIM = vec3(0.1);  // so that the line shows on orange paint too

bool isSelected(ivec2 pixel) {
    ivec2 at = max(pixel + ivec2(0, overhang), 0) / cell;
    uint tag = guideAt(at) & TAG_MASK;
    return texelFetch(selected, ivec2(tag, bankAt(at)), 0).x != 0u;
}

bool nearBorder(ivec2 pixel, int reach) {
    ivec2 across = ivec2(reach, 0);
    return !(isSelected(pixel + across) && isSelected(pixel - across)
        && isSelected(pixel + across.yx) && isSelected(pixel - across.yx));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    if (!isSelected(pixel)) discard;
    bool line = nearBorder(pixel, width);
    if (!line && !nearBorder(pixel, width + 1)) discard;
    colour = vec4(line ? LINE : RIM, 1);
}
