#version 330
#include "render/groups.glsl"
#include "render/paint.glsl"

uniform usampler2D guide;
uniform usampler2D groups;
uniform vec2 texel;

out vec4 colour;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint word = wordAt(guide, pixel);
    choosePaint(word, groupNear(groups, pixel, texel));
    colour = vec4(baseAt(word), 1);
}
