#version 330
// Morphological antialiasing on the guide's edges alone, so strokes are never touched.
// A staircase is read as the line through the middles of its steps, and a pixel takes on its
// neighbour's colour by the area that this line cuts off it.
#include "lib/words.glsl"
#include "render/passes/cells.glsl"

uniform usampler2D edges;
uniform usampler2D picture;
uniform ivec2 last_pixel;
uniform vec2 texel;

out vec4 colour;

const int LONGEST_WALK = 16;

// Whether an edge lies on one side of a pixel. The frame's outermost pixels repeat beyond it.
bool edgeAt(ivec2 pixel, ivec2 side) {
    bool top = side.y != 0;
    ivec2 low = pixel + min(side, 0), inside = clamp(low, ivec2(0), last_pixel);
    uint bit = cellAt(edges, inside >> 2).x >> bitOf(inside, top) & 1u;
    return bit != 0u && (top ? low.y : low.x) >= 0;
}

// A pixel's edges are the bits 1, 2, 4 and 8: right, left, top and bottom.
ivec2 sideOf(int edge) {
    return ivec2(int(edge == 1) - int(edge == 2), int(edge == 4) - int(edge == 8));
}

// Follows the edge on one side of a pixel. Returns how many pixels further it runs, and 1 if it
// then steps into this pixel's own row.
vec2 walk(ivec2 pixel, ivec2 side, ivec2 along) {
    int run = 0;
    bool steps_in;
    while (true) {
        steps_in = edgeAt(pixel, along);
        if (steps_in || run == LONGEST_WALK || !edgeAt(pixel + along, side)) break;
        pixel += along;
        run++;
    }
    // A step of two or more rows is a real corner, which stays square.
    return vec2(run, steps_in && !edgeAt(pixel - side, along));
}

// The area under a line that falls from 1/2 to 0 over half of an edge, in one pixel of it.
float area(float from_end, float edge_length) {
    vec2 x = min(vec2(from_end, from_end + 1.0), 0.5 * edge_length);
    vec2 integral = 0.5 * x * (1.0 - x / edge_length);
    return integral.y - integral.x;
}

vec4 premultiplied(ivec2 pixel) {
    vec4 straight = wordToBytes(wordNear(picture, pixel, texel));
    return vec4(straight.rgb * straight.a, straight.a);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), other = pixel;
    int rest = 0;
    for (int edge = 1; edge <= 8; edge *= 2) rest += edgeAt(pixel, sideOf(edge)) ? edge : 0;
    float share = 0.0;
    do {
        int edge = rest & -rest;
        rest -= edge;
        ivec2 side = sideOf(edge);
        vec2 ahead = walk(pixel, side, side.yx), behind = walk(pixel, side, -side.yx);
        float edge_length = ahead.x + behind.x + 1.0;
        float cut = ahead.y * area(ahead.x, edge_length) + behind.y * area(behind.x, edge_length);
        if (cut > share) {
            share = cut;
            other = pixel + side;
        }
    } while (rest != 0);
    if (share == 0.0) discard;
    vec4 mixed = mix(premultiplied(pixel), premultiplied(other), share);
    colour = vec4(mixed.rgb / max(mixed.a, 1e-6), mixed.a);
}
