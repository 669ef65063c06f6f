#version 330

in vec2 corner;
out vec4 colour;

void main() {
    colour = vec4(0.35, 0.25, 0.35, 0.3 * (1.0 - smoothstep(0.2, 1.0, length(corner))));
}
