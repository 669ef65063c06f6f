// The interface through which a chunk search compares guides. Each kind of style has a
// guidance.glsl under render/styles/, which defines:
//
//   struct Wanted                                   the guide's value at a pixel of the frame
//   Wanted wantedAt(ivec2 pixel, uint word)         that value, given the pixel's guide word
//   ivec2 seedSource(uint word)                     the lookup of a seed
//   ivec2 ownSource(uint word)                      that of a pixel which no chunk has taken
//   float guideError(vec2 source, Wanted wanted)    on a scale of 0 to 255
//
// A source is a pixel of the exemplar, counted from its bottom left and without the margin.
// A pixel's lookup is the source whose guide is nearest to the pixel's own.
#include "lib/words.glsl"

const float FORBIDDEN = 1e9;  // the error off the exemplar, or in another of its segments

// What a chunk search finds for a pixel.
struct ChunkSource {
    ivec2 source;
    int level;  // the level that accepted it, or 0 if the pixel fell back on its own lookup
};
