// What a chunk search writes.
#include "lib/words.glsl"

// With SHOW_LEVELS, the level that accepted the pixel stands in for its offset; 0 is none.
uint fieldWord(ivec2 source, ivec2 pixel, uint guide_word, int level) {
#if SHOW_LEVELS
    return packXY(ivec2(level, 0)) + (guide_word & TAG_MASK);
#else
    return packXY(source + MARGIN - pixel) + (guide_word & TAG_MASK);
#endif
}
