// A piece is about one pixel of a line. It is stored as a word, in the pixel whose crack it fits.

struct Piece {
    vec2 offset;  // from the pixel's centre to the edge; from -0.5 to 1
    vec2 normal;  // away from the surface in front
    float strength;
    float inset_share;  // 0 for a line centred on the edge, 1 for one wholly on the front surface
    bool silhouette;
};

uint packPiece(Piece piece) {
    uvec2 offset = uvec2(piece.offset * 16.0 + 12.5), normal = uvec2(piece.normal * 63.0 + 64.5);
    return offset.x | offset.y << 5 | normal.x << 10 | normal.y << 17
        | uint(piece.strength * 15.0 + 0.5) << 24 | uint(piece.inset_share * 7.0 + 0.5) << 28
        | uint(piece.silhouette) << 31;
}

Piece unpackPiece(uint word) {
    vec4 fields = vec4(ivec4(uvec4(word) >> uvec4(0, 5, 10, 17) & uvec4(31, 31, 127, 127)));
    vec2 shares = vec2(ivec2(word >> 24 & 15u, word >> 28 & 7u)) / vec2(15, 7);
    vec2 offset = (fields.xy - 12.0) / 16.0, normal = (fields.zw - 64.0) / 63.0;
    return Piece(offset, normal, shares.x, shares.y, word >> 31 != 0u);
}
