#version 330
// Stores the value of a point from claim.vert or seams.vert.

flat in uint value;

out uvec2 stored;

void main() {
    stored = uvec2(value, 0);
}
