// The guide of a sphere exemplar is its normal, which is computed and so needs no texture.
// Normals are in view space and face the viewer, so their x and y determine them.
#include "lib/guidance.glsl"

uint packNormal(vec2 normal) {
    return packXY(clamp(ivec2(normal * 2048.0 + 2048.5), 0, 4095));
}

// The square of a normal's z. It is negative off the sphere.
float squaredHeight(vec2 normal) {
    return 1.0 - dot(normal, normal);
}

vec3 unpackNormal(uint word) {
    vec2 xy = vec2(unpackXY(word)) / 2048.0 - 1.0;
    return vec3(xy, sqrt(max(squaredHeight(xy), 0.0)));
}

// The normal at a pixel of a sphere `diameter` pixels across.
vec2 sphereNormal(vec2 source, int diameter) {
    float pitch = 2.0 / float(diameter);
    return source * pitch + (0.5 * pitch - 1.0);
}

// The pixel of the sphere's square that a normal falls in.
vec2 spherePixel(vec2 normal, int diameter) {
    return floor((normal + 1.0) * (0.5 * float(diameter)));
}

// A normal's own lookup: that pixel, or the next one inwards if its centre lies beyond the rim.
vec2 sphereLookup(vec2 normal, int diameter) {
    vec2 source = spherePixel(normal, diameter);
    bool beyond = squaredHeight(sphereNormal(source, diameter)) <= 0.0;
    return source - float(beyond) * sign(2.0 * source + float(1 - diameter));
}

// The guide error of a source for a pixel with the normal `wanted`.
float sphereError(vec2 source, vec3 wanted, int diameter) {
    vec2 found = sphereNormal(source, diameter);
    float squared = squaredHeight(found);
    vec3 error = abs(vec3(found, sqrt(max(squared, 0.0))) - wanted);
    return squared > 0.0 ? 127.5 * (error.x + error.y + error.z) : FORBIDDEN;
}
