// The parameters of the stable search, for the shaders that run it.
#include "lib/stable_search.glsl"

uniform int diameter;
uniform int levels;
uniform int last_level;
uniform float threshold;
uniform vec2 seed_pitch;
uniform ivec2 seed_shift;

#if SPREAD
uniform float spread;
#else
const float spread = 0.0;
#endif

StableSearch ownSearch() {
    return StableSearch(diameter, levels, last_level, threshold, spread, seed_pitch, seed_shift);
}
