// A table is a texture that is read as one long list, row after row; see gpu/objects.py.
const uint TABLE_ROW = 4096u;

ivec2 tableTexel(uint index) {
    return ivec2(index % TABLE_ROW, index / TABLE_ROW);
}

vec4 tableEntry(sampler2D table, int index) {
    return texelFetch(table, tableTexel(uint(index)), 0);
}

// The three rows of an affine transform, from the entry `first` on.
mat3x4 tableRows(sampler2D table, int first) {
    return mat3x4(
        tableEntry(table, first), tableEntry(table, first + 1), tableEntry(table, first + 2));
}
