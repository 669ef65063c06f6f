#version 330

uniform usampler2D table;

out uvec2 slot;

void main() {
    slot = texelFetch(table, ivec2(gl_FragCoord.xy), 0).xy;
}
