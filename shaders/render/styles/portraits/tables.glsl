// Finds cells in the tables of styles/portraits/tables.py. Each tone has a tile; this is the first.

const float CELLS = 32.0, TONES = 24.0, CHROMA_STEP = 3.0;

uniform vec4 boxes[33];  // for each row, the scale and offset from face units to 0 to 1
uniform uint surround;     // the segment that lies round the face

vec2 inRow(vec2 cell, uint row) {
    return clamp(cell, 0.5, CELLS - 0.5) + vec2(0, float(row) * CELLS);
}

vec2 placeCell(vec2 place, uint row) {
    return inRow((place * boxes[row].xy + boxes[row].zw) * CELLS, row);
}

// The cell for a chroma, which runs from 0 to 255.
vec2 chromaCell(vec2 chroma, uint row) {
    return inRow((chroma - 128.0) / CHROMA_STEP + CELLS / 2.0, row);
}
