#version 330
// Turns a tile's row of cracks into four bit planes, so that one fetch searches all of it.
#include "lib/words.glsl"

uniform usampler2D kinds;
uniform ivec2 last_pixel;

out uvec4 planes;

void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * ivec2(TILE, 1);
    planes = uvec4(0);
    for (int x = 0; x < TILE; x++) {
        uint found = wordAt(kinds, ivec2(min(first.x + x, last_pixel.x), first.y));
        planes |= (uvec4(first.x + x > last_pixel.x ? 0u : found) >> uvec4(0, 1, 2, 3) & 1u) << x;
    }
}
