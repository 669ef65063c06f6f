// For vertex shaders that draw two triangles for each tile of a region.

uniform ivec4 region;  // in tiles: x, y, columns, rows

ivec2 ownTile() {
    int index = gl_VertexID / 6;
    return region.xy + ivec2(index % region.z, index / region.z);
}

// Which corner of its tile the vertex is, as 0 or 1 in x and y.
ivec2 ownCorner() {
    return (ivec2(0x32, 0x2C) >> gl_VertexID % 6) & 1;  // Bit k is the x, or y, of vertex k.
}
