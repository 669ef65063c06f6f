#version 330
// Draws the painting at a smaller size. Four taps from the finer mipmap are sharper than one.

uniform sampler2D painting;
uniform vec2 size;

out vec4 colour;

void main() {
    float level = max(log2(float(textureSize(painting, 0).x) / size.x) - 1.0, 0.0);
    colour = vec4(0);
    for (int i = 0; i < 4; i++) {
        vec2 tap = gl_FragCoord.xy + vec2(i % 2, i / 2) * 0.5 - 0.25;
        colour += textureLod(painting, tap / size, level) / 4.0;
    }
}
