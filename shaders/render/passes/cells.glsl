// A cell is a square of 4x4 pixels, and its word has a bit for each border between them. The low 16
// bits are the pixels' right borders, row by row from the bottom, and the high 16 their top ones.
// A texture of cells may hold up to four such words in a texel.
#include "lib/bits.glsl"

const int CELL = 4;
const int TOP_BORDERS = 16;  // the first of their bits

// The bit of a pixel's right border, or of its top one.
int bitOf(ivec2 pixel, bool top) {
    return (pixel.x & 3) + CELL * (pixel.y & 3) + (top ? TOP_BORDERS : 0);
}

// The lowest set bit, or some bit if there is none. Loops over bits test at their end, and so meet
// a word of 0; llvmpipe would run the body of any other loop once more.
int firstBit(uint word) {
    return lowestBit(word) & 31;
}

// The pixel that a bit belongs to, from the cell's corner.
ivec2 pixelOf(int bit) {
    return ivec2(bit, bit >> 2) & 3;
}

// The step from that pixel across the bit's border.
ivec2 acrossOf(int bit) {
    return bit < TOP_BORDERS ? ivec2(1, 0) : ivec2(0, 1);
}

// A cell outside the texture is clamped to it.
uvec4 cellAt(usampler2D cells, ivec2 cell) {
    return textureLod(cells, (vec2(cell) + 0.5) / vec2(textureSize(cells, 0)), 0.0);
}

// The cell after `cell`, row by row, in the box of pixels from `first` to `last`.
ivec2 nextCell(ivec2 cell, ivec2 first, ivec2 last) {
    return cell.x < last.x >> 2 ? cell + ivec2(1, 0) : ivec2(first.x >> 2, cell.y + 1);
}

// The bits of a cell whose pixels lie in that box.
uint bitsWithin(ivec2 cell, ivec2 first, ivec2 last) {
    ivec4 ends = clamp(ivec4(first, last + 1) - CELL * cell.xyxy, 0, CELL);
    uvec4 powers = uvec4(1) << ends * ivec4(1, CELL, 1, CELL);
    return (powers.z - powers.x) * 0x11111111u & (powers.w - powers.y) * 0x10001u;
}
