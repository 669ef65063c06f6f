#version 330
// Draws a picture in a pane of photo mode, with its regions if REGIONS. Textures are top row first.

uniform sampler2D picture;  // premultiplied, with mipmaps
uniform vec2 corner;  // the picture's top left in the pane, with y up
uniform vec2 extent;  // its size there

out vec4 colour;

const vec3 BACKDROP = vec3(0.205, 0.210, 0.225);
const float CHECKER = 12.0;  // pixels
const float BLOCKY = 4.0;  // the zoom from which pixels show as squares

vec4 paintAt(vec2 at) {
    vec2 size = vec2(textureSize(picture, 0));
    float zoom = extent.x / size.x;
    if (zoom >= BLOCKY) return texelFetch(picture, ivec2(min(at * size, size - 1.0)), 0);
    if (zoom >= 1.0) return textureLod(picture, at, 0.0);
    // Four taps on a finer level keep the strokes that one trilinear tap would blur away.
    float level = max(floor(-log2(zoom) - 0.5), 0.0);
    vec2 reach = 0.25 * min(2.0 - 2.0 * zoom, 1.0) / extent;
    vec2 across = vec2(reach.x, -reach.y);
    return (textureLod(picture, at + reach, level) + textureLod(picture, at - reach, level)
        + textureLod(picture, at + across, level) + textureLod(picture, at - across, level)) / 4.0;
}

#if REGIONS
uniform usampler2D labels;
uniform sampler2D tints;  // a texel for each region, in rows; clear for one with no sample
uniform int hovered;
uniform vec3 brush;  // the colour that marks the hovered region
uniform int line;    // the width of borders

const float TINT = 0.42;
const float LIGHT = 0.3;  // on the hovered region
const float BORDER = 0.45;

int labelAt(vec2 at) {
    ivec2 size = textureSize(labels, 0);
    return int(texelFetch(labels, clamp(ivec2(at * vec2(size)), ivec2(0), size - 1), 0).x);
}

bool differs(vec2 at, int label, int pixels) {
    vec2 reach = float(pixels) / extent;
    return labelAt(at + vec2(reach.x, 0)) != label || labelAt(at + vec2(0, reach.y)) != label;
}

vec3 marked(vec3 paint, vec2 at) {
    int label = labelAt(at);
    ivec2 table = textureSize(tints, 0);
    ivec2 entry = ivec2(label & 255, label >> 8);
    vec4 tint = entry.y < table.y ? texelFetch(tints, entry, 0) : vec4(0);
    paint = mix(paint, tint.rgb, TINT * tint.a);
    if (label == hovered) {
        bool rim = differs(at, label, 2 * line) || differs(at, label, -2 * line);
        return rim ? brush : mix(paint, brush, LIGHT);
    }
    bool border = differs(at, label, line);
    if (tint.a > 0.0) return border || differs(at, label, -line) ? tint.rgb : paint;
    bool pale = dot(paint, vec3(0.3, 0.6, 0.1)) > 0.6;
    return border ? mix(paint, vec3(pale ? 0.0 : 1.0), BORDER) : paint;
}
#endif

void main() {
    vec2 offset = vec2(gl_FragCoord.x - corner.x, corner.y - gl_FragCoord.y);
    vec2 at = offset / extent;
    colour = vec4(BACKDROP, 1);
    if (any(lessThan(at, vec2(0))) || any(greaterThanEqual(at, vec2(1)))) return;
    vec4 paint = paintAt(at);
    ivec2 square = ivec2(offset / CHECKER);
    colour.rgb = paint.rgb + (1.0 - paint.a) * (((square.x ^ square.y) & 1) == 0 ? 0.6 : 0.75);
#if REGIONS
    colour.rgb = marked(colour.rgb, at);
#endif
}
