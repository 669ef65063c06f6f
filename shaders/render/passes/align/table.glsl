// The hash table of chunks. A slot holds a field word (0 if it is free) and that chunk's shift,
// packed so that the two add. A word hashes to one slot in each of the CLAIM_ROUNDS.
#include "lib/hash.glsl"
#include "lib/words.glsl"

// CLAIM_ROUNDS: 3
uniform usampler2D table;

// Each slot has a block of the seams' texture: a row for each side of the chunk.
const ivec2 SEAM_BLOCK = ivec2(8, 4);

ivec2 slotFor(uint word, int turn) {
    uint bits = scrambled(scrambled(word * 0x9E3779B1u + uint(turn) * 0x7FEB352Du));
    uvec2 fractions = uvec2(bits, scrambled(bits)) >> 16;
    return ivec2(fractions * uvec2(textureSize(table, 0)) >> 16);
}

// The slot's x and y and the chunk's shift. x is negative for a chunk that has no slot.
ivec3 findChunk(uint word) {
    ivec3 found = ivec3(-1, -1, 0);
    for (int turn = 0; turn < CLAIM_ROUNDS; turn++) {
        ivec2 slot = slotFor(word, turn);
        uvec2 held = texelFetch(table, slot, 0).xy;
        if (held.x == word) found = ivec3(slot, held.y);
    }
    return found;
}

// The unit vector of a side from 0 to 3: right, up, left or down.
ivec2 sideOf(int side) {
    return ivec2(1 - (side & 1), side & 1) * (1 - (side & 2));
}
