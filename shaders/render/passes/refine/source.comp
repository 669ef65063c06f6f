#version 430
// Writes PatchMatch's source: the exemplar, in the words of synthesis/patchmatch/texels.glsl.
#include "gpu/invocation.glsl"
#include "render/paint.glsl"
#include "render/passes/refine/tiles.glsl"

layout(binding = 0) writeonly uniform uimage2DArray words;

const int GRAIN = 2;  // pixels

// The mean step between neighbouring pixels. A vote blurs colours, so smooth patches would match it
// best. It does not blur roughness away, so comparing that too keeps the grain of the paint.
float roughness(ivec2 tile, ivec2 source) {
    float sum = 0.0, count = float((2 * GRAIN + 1) * (2 * GRAIN + 1));
    for (int y = -GRAIN; y <= GRAIN; y++) {
        for (int x = -GRAIN; x <= GRAIN; x++) {
            ivec2 here = clamp(source + ivec2(x, y), ivec2(0), tile_pixels - 2);
            vec3 own = paintOfSource(tile, here);
            sum += length(paintOfSource(tile, here + ivec2(1, 0)) - own);
            sum += length(paintOfSource(tile, here + ivec2(0, 1)) - own);
        }
    }
    return sum / count;
}

void main() {
    if (isIdle()) return;
    ivec2 tile = ownPixel() / tile_pixels, source = ownPixel() - tile * tile_pixels;
    vec4 colour = vec4(paintOfSource(tile, source), roughness(tile, source));
#if LAYERED
    colour = 0.5 * colour + vec4(0.5, 0.5, 0.5, 0);  // detail is signed
#endif
    uint word = wordFromBytes(clamp(colour, 0.0, 1.0));
    uint kind = kindOf(tile, sourceSegment(tile, source));
    imageStore(words, ivec3(ownPixel(), 0), uvec4(word, kind, 0, 0));
}
