// Normals in guide words, and the analytic guide of a sphere exemplar.
#include "lib/words.glsl"

uint packNormal(vec2 normal) {
    return packXY(clamp(ivec2(normal * 2048.0 + 2048.5), 0, 4095));
}

vec2 unpackNormal(uint word) {
    return vec2(unpackXY(word)) / 2048.0 - 1.0;
}

float squaredHeight(vec2 normal) {
    return 1.0 - dot(normal, normal);
}

// The normal's xy at a pixel of a sphere `diameter` pixels across.
vec2 sphereNormal(vec2 source, int diameter) {
    float pitch = 2.0 / float(diameter);
    return source * pitch + (0.5 * pitch - 1.0);
}

// A guide word's normal, which faces the viewer.
vec3 wholeNormal(uint word) {
    vec2 xy = unpackNormal(word);
    return vec3(xy, sqrt(max(squaredHeight(xy), 0.0)));
}

// The guide error of the pixel `source`. Off the sphere it is beyond any threshold.
float guideError(vec2 source, int diameter, vec3 wanted) {
    vec2 found = sphereNormal(source, diameter);
    float squared = squaredHeight(found);
    vec3 error = abs(vec3(found, sqrt(max(squared, 0.0))) - wanted);
    return squared > 0.0 ? error.x + error.y + error.z : 1e9;
}

// The paper's table lookup: the sphere's pixel that has the normal in `word`.
ivec2 lookUp(uint word, int diameter) {
    return (unpackXY(word) * diameter) >> 12;
}

// The same, but never a pixel whose centre lies just beyond the rim.
ivec2 lookUpInside(uint word, int diameter) {
    ivec2 source = lookUp(word, diameter);
    vec2 normal = sphereNormal(vec2(source), diameter);
    return squaredHeight(normal) > 0.0 ? source : source - sign(2 * source + 1 - diameter);
}
