// The outputs of a pass that writes guides, in the order that GuideBuffers attaches its textures.
#include "lib/words.glsl"

layout(location = 0) out uint word;
#if MANY_OBJECTS
layout(location = 1) out uint bank;
#endif
#if ANCHORS && MANY_OBJECTS
layout(location = 2) out uint anchor;
#elif ANCHORS
layout(location = 1) out uint anchor;
#endif

// `xy` is from `packXY`, and `split` is the pixel's segment as `splitSegment` gives it.
void writeGuide(uint xy, uint split) {
    word = xy | split & TAG_MASK;
#if MANY_OBJECTS
    bank = split >> 8;
#endif
}
