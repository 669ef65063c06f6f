// The output of a chunk pass: the field, which holds the offset from each pixel to its source.
#include "lib/guidance.glsl"

out uint offset;

// With SHOW_LEVELS, the level that accepted the pixel is written in place of its offset.
void writeField(ChunkSource found, ivec2 pixel, uint guide_word) {
#if SHOW_LEVELS
    offset = packXY(ivec2(found.level, 0)) + (guide_word & TAG_MASK);
#else
    offset = packXY(found.source + MARGIN - pixel) + (guide_word & TAG_MASK);
#endif
}
