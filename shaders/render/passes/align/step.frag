#version 330
// One Lucas-Kanade step for each chunk in the table. Beside a seam, the chunk's own paint and its
// neighbour's should agree. The step is kept only if they then agree better.
#include "render/passes/align/table.glsl"
#include "lib/bits.glsl"
#include "render/guide_inputs.glsl"
#include "render/paint.glsl"

uniform usampler2D field;
uniform usampler2D seams;
uniform int iteration;

out uvec2 chunk;

const ivec2 RIGHT = ivec2(1, 0), UP = ivec2(0, 1);
const int RUN = 5;  // pixels that are compared for each entry of `seams`
const float LONGEST_STEP = 2.0, JUMP = 3.0;
const int FURTHEST = 6;  // in x or y, over all iterations
// A step must cut the error by this factor and this amount, since a small gain may be noise.
const float GAIN = 0.9, LEAST_GAIN = 0.15;

// Sources off the exemplar and its margin are kept within the texture.
uniform ivec2 last_source;

vec3 colourAt(ivec2 tile, uint word, ivec2 pixel) {
    ivec2 source = unpackXY(word + packXY(pixel + 16)) - 16;
    return paintOfSource(tile, clamp(source, ivec2(0), last_source));
}

uint entryAt(ivec2 slot, int index) {
    return wordAt(seams, slot * SEAM_BLOCK + ivec2(index % SEAM_BLOCK.x, index / SEAM_BLOCK.x));
}

ivec2 pixelOf(uint entry) {
    return ivec2(entry & 0xFFFFu, entry >> 16) - ivec2(1, 0);
}

struct Seam {
    ivec2 pixel;
    ivec2 way;    // to the neighbour
    uint theirs;  // its word, with its shift so far
};

Seam seamAt(ivec2 slot, int index) {
    ivec2 pixel = pixelOf(entryAt(slot, index)), way = sideOf(index / SEAM_BLOCK.x);
    uint theirs = wordNear(field, pixel + way, texel);
    return Seam(pixel, way, theirs + uint(findChunk(theirs).z));
}

// Pixel `k` of the RUN pixels along a seam, which lie on its two sides in turn.
ivec2 besideSeam(Seam seam, int k) {
    return seam.pixel + seam.way * (k & 1) + seam.way.yx * (k - RUN / 2);
}

// The least-squares solution of gradient * move = difference, in whole pixels.
ivec2 lucasKanade(ivec2 tile, ivec2 slot, uint listed, uint mine) {
    mat2 structure = mat2(0);
    vec2 mismatch = vec2(0);
    for (uint rest = listed; rest != 0u; rest &= rest - 1u) {
        Seam seam = seamAt(slot, lowestBit(rest));
        for (int k = 1; k < RUN; k += 3) {
            ivec2 pixel = besideSeam(seam, k);
            mat2x3 gradient = 0.5 * mat2x3(
                colourAt(tile, mine, pixel + RIGHT) - colourAt(tile, mine, pixel - RIGHT),
                colourAt(tile, mine, pixel + UP) - colourAt(tile, mine, pixel - UP));
            structure += transpose(gradient) * gradient;
            vec3 difference = colourAt(tile, seam.theirs, pixel) - colourAt(tile, mine, pixel);
            mismatch += difference * gradient;
        }
    }
    // Damping keeps a chunk from sliding along stripes, a move that the seams cannot measure.
    float damping = 0.05 * (structure[0][0] + structure[1][1]) + 1e-6;
    vec2 ideal = inverse(structure + mat2(damping)) * mismatch;
    // Fine detail makes the estimate too short, so any step is at least a pixel long.
    float longest = max(abs(ideal.x), abs(ideal.y));
    return ivec2(floor(ideal * clamp(longest, 1.0, LONGEST_STEP) / max(longest, 0.05) + 0.5));
}

float squaredLength(vec3 difference) {
    return dot(difference, difference);
}

// The seam error as it is, and after each of two moves.
vec3 errorsOf(ivec2 tile, ivec2 slot, uint listed, uint mine, ivec2 first, ivec2 second) {
    vec3 errors = vec3(0);
    for (uint rest = listed; rest != 0u; rest &= rest - 1u) {
        Seam seam = seamAt(slot, lowestBit(rest));
        for (int k = 0; k < RUN; k++) {
            ivec2 pixel = besideSeam(seam, k);
            vec3 theirs = colourAt(tile, seam.theirs, pixel);
            errors += vec3(
                squaredLength(colourAt(tile, mine, pixel) - theirs),
                squaredLength(colourAt(tile, mine, pixel + first) - theirs),
                squaredLength(colourAt(tile, mine, pixel + second) - theirs));
        }
    }
    return errors;
}

bool withinReach(uint shift) {
    ivec2 total = abs(unpackXY(shift + packXY(ivec2(2048))) - 2048);
    return max(total.x, total.y) <= FURTHEST;
}

void main() {
    ivec2 slot = ivec2(gl_FragCoord.xy);
    chunk = texelFetch(table, slot, 0).xy;
    // Two neighbours that both closed a gap would overshoot, so each iteration skips half of the
    // chunks. It skips whole blocks of slots, which are shaded together but lie all over the frame.
    int block = slot.x / 4 + slot.y / 4 * 4099 + iteration / 2 * 7919;
    if (chunk.x == 0u || int(scrambled(uint(block) * 0x9E3779B1u) >> 31) == (iteration & 1)) return;

    uint listed = 0u;
    for (int i = 0; i < SEAM_BLOCK.x * SEAM_BLOCK.y; i++) listed |= min(entryAt(slot, i), 1u) << i;
    if (listed == 0u) return;
    ivec2 tile = tileOf(chunk.x, bankAt(pixelOf(entryAt(slot, lowestBit(listed)))));

    // A jump in a new direction each time gets a chunk out of a local minimum.
    float angle = 2.39996 * float(iteration / 2);
    ivec2 jump = ivec2(floor(JUMP * vec2(sin(angle), cos(angle)) + 0.5));
    uint mine = chunk.x + chunk.y;
    ivec2 descent = lucasKanade(tile, slot, listed, mine);
    vec3 errors = errorsOf(tile, slot, listed, mine, descent, jump);
    uint shift = chunk.y + packXY(errors.y <= errors.z ? descent : jump);
    bool better = min(errors.y, errors.z) < GAIN * errors.x - LEAST_GAIN;
    if (better && withinReach(shift)) chunk.y = shift;
}
