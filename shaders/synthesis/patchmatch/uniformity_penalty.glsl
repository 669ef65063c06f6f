// Uniformity: a patch costs more the more it is used, or the smoothest would win everywhere.
uniform sampler2D usage;  // all matches, each weighted by the pixels it shares with a patch
uniform float weight;

float penalty(ivec2 pixel, uvec4 own, ivec2 centre, ivec2 current) {
    // The pixel's own match is left out, since counting it would only keep the pixel moving.
    vec2 shared_with_own = vec2(max(2 * radius + 1 - abs(centre - current), 0));
    float others = texelFetch(usage, centre, 0).x - shared_with_own.x * shared_with_own.y;
    return weight * others;
}
