// The grid that holds the displacement guide, which leads from the photo's face to the painting's.
// It follows the face, is densest there and is unbounded, so no frame changes its cost or error.

const float WARP_NODES = 128.0;
const float WARP_FOCUS = 1.5;  // Half the nodes along an axis lie within this many face units.

vec2 nodePlace(vec2 node) {
    vec2 squeezed = node / WARP_NODES * 2.0 - 1.0;
    return WARP_FOCUS * squeezed / (1.0 - abs(squeezed));
}

// xy is the corresponding place in the painting. z and w are its two distances from the face; see
// `draw_zones` in styles/portraits/parts.py.
vec4 warpAt(sampler2D warp, vec2 place) {
    vec2 squeezed = place / (abs(place) + WARP_FOCUS);
    return textureLod(warp, squeezed * 0.5 + 0.5, 0.0) + vec4(place, 0, 0);
}
