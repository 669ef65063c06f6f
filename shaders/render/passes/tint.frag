#version 330
// Gives paint the colour of its material, as coloured pencils or a wash would: light paint goes
// to a pale tone of it and dark paint to a deep one. A white material changes nothing.
#include "lib/words.glsl"

uniform usampler2D picture;
uniform sampler2D colour_map;
uniform vec3 material_colour;
uniform float tint;

in vec2 texture_uv;
in vec3 surface_colour;

out vec4 colour;

const float PALE = 0.25;  // the share of white in the lightest paint, so that strokes show on black
const float DEEP = 0.45;  // the share of the chroma in the darkest

void main() {
    vec3 paint = wordToBytes(wordAt(picture, ivec2(gl_FragCoord.xy))).rgb;
    vec3 own = material_colour * surface_colour * texture(colour_map, texture_uv).rgb;
    vec3 chroma = own - min(own.r, min(own.g, own.b));
    // A colourful material takes the hue out of the paint, or the two would mix to a dull colour.
    float desaturation = min(2.5 * max(chroma.r, max(chroma.g, chroma.b)), 1.0);
    vec3 tone = mix(paint, vec3(dot(paint, vec3(0.299, 0.587, 0.114))), desaturation);
    colour = vec4(mix(paint, mix(DEEP * chroma, mix(own, vec3(1), PALE), tone), tint), 1);
}
