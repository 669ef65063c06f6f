#version 330
// Copies a picture with each pixel `scale` times as wide and high, top left corners together.

uniform sampler2D picture;
uniform int scale;
uniform int overhang;  // output rows by which the enlarged picture is too high

out vec4 colour;

void main() {
    colour = texelFetch(picture, (ivec2(gl_FragCoord.xy) + ivec2(0, overhang)) / scale, 0);
}
