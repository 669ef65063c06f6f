// A cell is a square of 4x4 pixels, and its word has a bit for each border between them. The low 16
// bits are the pixels' right borders, row by row from the bottom, and the high 16 their top ones.
#include "lib/words.glsl"

const int CELL = 4;
const int TOP_BORDERS = 16;  // the first of their bits
const uint LAST_COLUMN = 0x8888u, LAST_ROW = 0xF000u << TOP_BORDERS;  // the borders with other cells

// The bit of a pixel's right border, or of its top one.
int bitOf(ivec2 pixel, bool top) {
    return (pixel.x & 3) + CELL * (pixel.y & 3) + (top ? TOP_BORDERS : 0);
}

// A cell outside the texture is clamped to it.
uint cellAt(usampler2D cells, ivec2 cell) {
    return wordNear(cells, cell, 1.0 / vec2(textureSize(cells, 0)));
}
