#version 330
// Writes the painting's guide: each pixel's segment, tone and chroma, a byte each.
#include "lib/words.glsl"
#include "render/styles/portraits/segments.glsl"

uniform sampler2D shades;
uniform vec2 to_shades;
uniform mat3x2 to_face;

out uint description;

void main() {
    vec2 place = to_face * vec3(gl_FragCoord.xy, 1);
    bool in_mouth;
    uint segment = segmentAt(vec2(0), place, vec4(place, 0, 0), in_mouth);
    vec3 colour = textureLod(shades, gl_FragCoord.xy * to_shades, 0.0).xyz;
    description = wordFromBytes(vec4(0, colour)) | segment;
}
