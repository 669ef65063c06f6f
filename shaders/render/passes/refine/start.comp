#version 430
// Makes PatchMatch's target from the guides, and its first matches from StyleBlit's field.
#include "render/guide_inputs.glsl"
#include "gpu/invocation.glsl"
#include "render/paint.glsl"
#include "synthesis/patchmatch/random.glsl"
#include "render/passes/refine/tiles.glsl"

uniform usampler2D field;
uniform ivec2 corner;  // of the target, in the frame
uniform int radius;
uniform bool scattered;  // start anywhere in the tile instead, for a comparison
layout(binding = 0) writeonly uniform uimage2DArray words;
layout(binding = 1) writeonly uniform uimage2D first;

void main() {
    if (isIdle()) return;
    ivec2 pixel = corner + ownPixel();
    uint word = wordAt(guide, pixel), bank = bankAt(pixel);
    ivec2 tile = tileOf(word == 0u ? 1u : word, bank);
    ivec2 source = unpackXY(wordAt(field, pixel) + packXY(pixel));
    source = clamp(source, ivec2(radius), tile_pixels - 1 - radius);
    uint kind = kindOf(tile, sourceSegment(tile, source)), state = randomState(pixel);
    if (scattered) source = MARGIN + ivec2(nextRandom(state) * vec2(tile_pixels - 2 * MARGIN));

    uint area = word == 0u ? 0u : kind | segmentOf(word, bank) << 16;
    imageStore(words, ivec3(ownPixel(), 0), uvec4(word, area, 0, 0));
    ivec2 centre = tileOrigin(kind) + source;
    imageStore(first, ownPixel(), uvec4(centre.x | centre.y << 16));
}
