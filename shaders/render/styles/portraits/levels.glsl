// A picture's statistics. The `levels` texture is a grid of the face's local mean tone and its
// deviation, with one more row for the whole picture.

const int LEVEL_NODES = 12;
const float LEVELS_REACH = 2.0;  // face units from the middle to the grid's edge
const int SKIN_MEAN = 0, SKIN_DEVIATION = 1, SURROUNDINGS = 2;  // the last row's texels
// SURROUNDINGS holds the mean tone, its deviation, and `same_scene`. That is 1 if the painting
// shows the photo's own scene, as when it was painted over a frame of the same shot, and else 0.

// Reads the picture, which is stored top row first, at the mipmap level `blur`.
vec4 pictureAt(sampler2D picture, vec2 coord, float blur) {
    return textureLod(picture, vec2(coord.x, 1.0 - coord.y), blur);
}

// Tone and chroma, as BT.601's Y, Cb and Cr.
vec3 toneAndChroma(vec3 rgb) {
    float tone = dot(rgb, vec3(0.299, 0.587, 0.114));
    return vec3(tone, (rgb.br - tone) * vec2(0.564, 0.713));
}

// Tone, and chroma divided by tone, so that skin in shadow is like skin in light.
vec3 relativeChroma(vec3 rgb) {
    vec3 colour = toneAndChroma(rgb);
    return vec3(colour.x, colour.yz / (colour.x + 0.15));
}

vec2 localLevels(sampler2D levels, vec2 place) {
    float nodes = float(LEVEL_NODES);
    vec2 node = clamp((place / LEVELS_REACH * 0.5 + 0.5) * nodes, 0.5, nodes - 0.5);
    return textureLod(levels, node / vec2(nodes, nodes + 1.0), 0.0).xy;
}

vec3 statistic(sampler2D levels, int which) {
    return texelFetch(levels, ivec2(which, LEVEL_NODES), 0).xyz;
}
