// The lookups of every guidance but a sphere's. They are found before the chunk pass, and the guide
// word holds them.
#include "lib/guidance.glsl"

ivec2 seedSource(uint word) {
    return unpackXY(word);
}

ivec2 ownSource(uint word) {
    return unpackXY(word);
}
