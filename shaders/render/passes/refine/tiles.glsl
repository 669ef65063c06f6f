// PatchMatch's source has a tile for each sphere: the exemplar with MARGIN round it. A pixel's kind
// (see synthesis/patchmatch/texels.glsl) names its tile if there are several, and else its segment.
uniform ivec2 tile_pixels;

uint kindOf(ivec2 tile, uint source_segment) {
    return 1u + uint(tile.x + 256 * tile.y) + source_segment;
}

ivec2 tileOrigin(uint kind) {
#if MIXED
    return ivec2((kind - 1u) & 255u, (kind - 1u) >> 8) * tile_pixels;
#else
    return ivec2(0);
#endif
}
