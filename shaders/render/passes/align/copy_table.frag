#version 330
// Copies the table of chunks.

uniform usampler2D table;

out uvec2 slot;

void main() {
    slot = texelFetch(table, ivec2(gl_FragCoord.xy), 0).xy;
}
