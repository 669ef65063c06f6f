// The Lit Sphere (MatCap): a filtered lookup by normal in an exemplar with a margin round it.
#include "lib/sphere.glsl"

vec3 litSphere(sampler2D sphere, vec2 normal, int diameter) {
    vec2 coord = normal * (0.5 * float(diameter) / float(diameter + 2 * MARGIN));
    return textureLod(sphere, coord + 0.5, 0.0).rgb;
}
