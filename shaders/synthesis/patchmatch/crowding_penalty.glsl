// Uniformity: a patch costs more the more it is used, or the smoothest would win everywhere.
uniform sampler2D crowding;  // all matches, each weighted by the pixels it shares with a patch
uniform float price;

float penalty(ivec2 pixel, uvec4 own, ivec2 centre, ivec2 current) {
    // A pixel does not crowd itself, which would only keep it moving.
    vec2 shared_with_own = vec2(max(2 * radius + 1 - abs(centre - current), 0));
    float others = texelFetch(crowding, centre, 0).x - shared_with_own.x * shared_with_own.y;
    return price * others;
}
