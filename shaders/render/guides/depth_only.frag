#version 330
// Writes no colour, for a draw that only changes the depth or the stencil buffer.

void main() {
}
