#version 330
// For the lines that face each sector: the angle and the band that they are drawn from, and a
// factor that darkens it. They take their own sector if it is dark enough, then the opposite one,
// whose edge runs the same way, and then the darkest.
#include "render/passes/outline/rim.glsl"

uniform sampler2D bands;
uniform bool exact;  // pixel art has no colours but the sphere's

out vec4 pen;

const float READABLE = 0.4;  // of the body's lightness

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    int own = here.x % SECTORS, first = here.x - own, darkest = 0;
    float body = 0.0, least = 1e9;
    for (int i = 0; i < SECTORS; i++) {
        vec4 band = texelFetch(bands, ivec2(first + i, here.y), 0);
        body += band.w / float(SECTORS);
        if (band.z < least) darkest = i;
        least = min(least, band.z);
    }
    float enough = max(READABLE * body, least + 0.03);
    int opposite = (own + SECTORS / 2) % SECTORS, chosen = darkest;
    if (texelFetch(bands, ivec2(first + opposite, here.y), 0).z <= enough) chosen = opposite;
    if (texelFetch(bands, here, 0).z <= enough) chosen = own;
    vec4 band = texelFetch(bands, ivec2(first + chosen, here.y), 0);
    float darkening = exact ? 1.0 : min(READABLE * body / (band.z + 1e-6), 1.0);
    pen = vec4(float(chosen) * SECTOR, band.xy, darkening);
}
