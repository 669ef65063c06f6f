#version 330
// Draws the box of each tile of a region, on the far plane.
#include "render/passes/tile_grid.glsl"

uniform sampler2D boxes;  // left, bottom, right and top, in pixels from the tile's corner
uniform vec2 to_clip;

void main() {
    ivec2 tile = ownTile(), corner = ownCorner();
    vec4 box = floor(texelFetch(boxes, tile, 0) * 255.0 + 0.5);
    vec2 position = vec2(tile * TILE) + mix(box.xy, box.zw, vec2(corner));
    gl_Position = vec4(position * to_clip - 1.0, 1, 1);
}
