// The chunk search of stable motion, for a sphere: Algorithm 1 with its seeds in the exemplar
// instead of on the screen. It reads no texture and no neighbouring pixel.
//
// A chunk copies the exemplar rigidly, so it is defined by the source that it gives its anchor,
// which is its seed. A pixel's ideal seed is its own lookup less its offset from the anchor, and it
// takes the best seed near that point. Both terms belong to the surface, so chunks move with it.
#include "lib/hash.glsl"
#include "lib/sphere.glsl"

struct StableSearch {
    int diameter;  // of the sphere, in pixels
    int levels;
    int last_level;  // the finest one to try
    float threshold;
    float spread;  // from 0 to 1: how far seeds are moved at random; a constant 0 costs nothing
    vec2 pitch;    // of the top level's seeds, along a row and between rows, in sphere radii
    ivec2 shift;   // chooses one of many arrangements of the seeds
};

const float ZIGZAG = 1.6;  // twice the height of the zigzag that bends the rows, in rows
const float JITTER = 0.15;  // of the pitch; more would leave gaps for the next level to fill
const vec2 SPREAD_JITTER = vec2(0.5, 2.0);  // added to that at full spread
// Towards the sphere's rim z changes fast and the threshold reaches less far, so seeds are denser
// there. They lie evenly in a space that is stretched by this much more at the rim.
const vec2 RIM_STRETCH = vec2(0.8, 0.5);

vec2 toSeedSpace(vec2 normal) {
    return normal + RIM_STRETCH * normal * abs(normal);
}

vec2 fromSeedSpace(vec2 point) {
    return point / (0.5 + sqrt(0.25 + RIM_STRETCH * abs(point)));
}

// The exemplar pixel of the seed in `row` that is nearest to `point`. Rows are staggered, which
// suits the diamond that a sum of absolute differences allows.
vec2 seedInRow(StableSearch search, vec2 point, float row, vec2 shift, vec2 pitch) {
    float column = floor(point.x + 0.5 * row + 0.5);
    vec2 noise = fract(column * vec2(0.618034, 0.414214) + row * vec2(0.754878, 0.569840));
    // The spread needs a hash: with the even steps above, a flat face would repeat with the rows.
    int key = int(column) + (int(row) << 10) + (int(shift.x * 64.0) << 20);
    noise += randomPoint(key) * (search.spread * SPREAD_JITTER / JITTER);
    vec2 seed = vec2(column - 0.5 * row, row) + JITTER * (noise - 0.5);
    return spherePixel(fromSeedSpace((seed - shift) * pitch), search.diameter);
}

// The source of a pixel with the unit `normal`, which lies `from_anchor` pixels from the anchor of
// the cell with `cell_hash` (lib/anchors.glsl). Read the paint at `fract(from_anchor)` within it.
ChunkSource searchStableSeeds(StableSearch search, vec3 normal, vec2 from_anchor, uint cell_hash) {
    float diameter = float(search.diameter);
    // Each cell has seeds of its own, or a flat face would repeat with the cells.
    uint key = cell_hash + uint(search.shift.x << 8 | search.shift.y << 20);
    vec2 shift = hashPair(scrambled(key * 0x2C1B3C6Du)) / 64.0, pitch = search.pitch;
    vec2 ideal = toSeedSpace(normal.xy - from_anchor * (2.0 / diameter)) / pitch;

    // Borders between rows would run level across the screen. This bends them, by a zigzag that
    // belongs to the surface and so moves no border as the model turns.
    float along = from_anchor.x * (4.0 / (pitch.x * diameter)) + shift.x;
    float bend = ZIGZAG * (abs(fract(along) - 0.5) - 0.25);

    vec2 source = sphereLookup(normal.xy, search.diameter), whole = floor(from_anchor);
    int level = search.levels, accepted = 0;
    do {
        vec2 point = ideal + shift;
        float row = floor(point.y + bend);
        vec2 below = seedInRow(search, point, row, shift, pitch) + whole;
        vec2 above = seedInRow(search, point, row + 1.0, shift, pitch) + whole;
        float error_below = sphereError(below, normal, search.diameter);
        float error_above = sphereError(above, normal, search.diameter);
        if (min(error_below, error_above) < search.threshold) {
            source = error_below < error_above ? below : above;
            accepted = level;
            level = 0;
        }
        pitch *= 0.5;
        ideal *= 2.0;
    } while (--level >= search.last_level);
    return ChunkSource(ivec2(source), accepted);
}
