#version 330

flat in uint value;

out uvec2 stored;

void main() {
    stored = uvec2(value, 0);
}
