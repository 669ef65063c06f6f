#version 330
// Measures each sector of each sphere. It writes the middle and the width of the darkest band along
// the rim, the lightness of that band, and that of the sphere's body there.
#include "render/passes/outline/rim.glsl"

out vec4 band;

const int RINGS = 24, SPOKES = 24;

// The root mean square of the lightness along an arc, in which a light gap counts for more.
float lightnessAlong(ivec2 tile, float middle, float inset) {
    float sum = 0.0;
    for (int i = 0; i < SPOKES; i++) {
        float angle = middle + SECTOR * ((float(i) + 0.5) / float(SPOKES) - 0.5) * 2.0;
        float light = lightness(rimColour(tile, angle, inset));
        sum += light * light;
    }
    return sqrt(sum / float(SPOKES));
}

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy), tile = ivec2(here.x / SECTORS, here.y);
    float middle = float(here.x % SECTORS) * SECTOR, pitch = max(0.08 * radius, 2.0) / float(RINGS);
    float rings[RINGS], darkest = 1e9, body = 0.0;
    int centre = 0;
    for (int i = 0; i < RINGS; i++) {
        rings[i] = lightnessAlong(tile, middle, 0.5 + pitch * float(i));
        if (rings[i] < darkest) centre = i;
        darkest = min(darkest, rings[i]);
    }
    for (int i = 0; i < 4; i++) {
        body += lightnessAlong(tile, middle, radius * (0.15 + 0.2 * float(i))) / 4.0;
    }

    float limit = darkest + max(0.4 * (body - darkest), 0.04);
    int first = 0, last = RINGS - 1;
    for (int i = 0; i < RINGS; i++) {
        if (rings[i] > limit && i < centre) first = i + 1;
        if (rings[i] > limit && i > centre) last = min(last, i - 1);
    }
    vec2 insets = 0.5 + pitch * vec2(first, last);
    band = vec4(0.5 * (insets.x + insets.y), insets.y - insets.x, darkest, body);
}
