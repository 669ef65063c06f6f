// Normals, for a sphere exemplar. Its guide is computed, so it needs no texture and no table.
#include "lib/guidance.glsl"
#include "lib/sphere.glsl"

uniform int diameter;

struct Wanted {
    vec3 normal;
};

Wanted wantedAt(ivec2 pixel, uint word) {
    return Wanted(wholeNormal(word));
}

ivec2 seedSource(uint word) {
    return (unpackXY(word) * diameter) >> 12;
}

// Never a pixel whose centre lies just beyond the rim.
ivec2 ownSource(uint word) {
    ivec2 source = seedSource(word);
    vec2 normal = sphereNormal(vec2(source), diameter);
    return squaredHeight(normal) > 0.0 ? source : source - sign(2 * source + 1 - diameter);
}

float guideError(vec2 source, Wanted wanted) {
    vec2 found = sphereNormal(source, diameter);
    float squared = squaredHeight(found);
    vec3 error = abs(vec3(found, sqrt(max(squared, 0.0))) - wanted.normal);
    return squared > 0.0 ? 127.5 * (error.x + error.y + error.z) : FORBIDDEN;
}
