#version 330
// Chooses the part of the rim that paints the lines facing each sector. That is their own sector if
// it is dark enough, else the opposite one, whose edge runs the same way, and else the darkest.
#include "render/passes/outline/rim.glsl"

uniform sampler2D bands;
uniform bool exact;  // Pixel art must keep to the sphere's colours.

out vec4 chosen_band;  // its angle, its middle and its width, and a factor that darkens it

const float READABLE = 0.4;  // the lightest that a line may be, as a share of the body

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
    chosen_band = vec4(float(chosen) * SECTOR, band.xy, darkening);
}
