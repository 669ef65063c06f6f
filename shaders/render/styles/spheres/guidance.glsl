// Guidance by normals, for a sphere exemplar; see lib/guidance.glsl.
#include "lib/sphere.glsl"

uniform int diameter;

struct Wanted {
    vec3 normal;
};

Wanted wantedAt(ivec2 pixel, uint word) {
    return Wanted(unpackNormal(word));
}

// This is `spherePixel` in integers.
ivec2 seedSource(uint word) {
    return (unpackXY(word) * diameter) >> 12;
}

ivec2 ownSource(uint word) {
    return ivec2(sphereLookup(unpackNormal(word).xy, diameter));
}

float guideError(vec2 source, Wanted wanted) {
    return sphereError(source, wanted.normal, diameter);
}
