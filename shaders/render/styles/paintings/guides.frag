#version 330
// Writes the guides of a mesh for a painting of it: each pixel's place in that painting.
// MAPPING is 1 for its unwrap, 2 for its own textures, and 3 for a view of it.
// MAPPING: 1 2 3
#include "lib/lattice.glsl"
#include "render/guides/outputs.glsl"
#include "render/guides/surface.glsl"

uniform vec2 exemplar_size;
uniform float reach;  // how far the threshold reaches in the exemplar, in |x| + |y|
uniform vec2 lattice_shift;

#if MAPPING == 3
#include "render/styles/paintings/view.glsl"
#elif MAPPING == 2
uniform vec4 to_atlas;  // scale and offset
in vec2 texture_uv;
#endif
#if MAPPING == 3 && ANCHORS
flat in mat3x4 cell_to_painting;
#endif

vec2 lookUp() {
#if MAPPING == 3
    return lookUpInView(ownLabel(), exemplar_size);
#elif MAPPING == 2
    return floor((wrapped(texture_uv) * to_atlas.xy + to_atlas.zw) * exemplar_size);
#else
    return floor(wrapped(surface_uv) * exemplar_size);
#endif
}

void main() {
    vec2 own = clamp(lookUp(), vec2(0), exemplar_size - 1.0);
    writeGuide(packXY(ivec2(own)), ownSegment());
#if ANCHORS
    // A chunk is a rigid copy that travels with its anchor. Over a view, the first choice is the
    // copy that takes the anchor to where it was painted.
    Cell cell = ownCell();
#if MAPPING == 3
    vec2 painted = anchorPixel(cell, cell_to_painting, exemplar_size);
#else
    vec2 painted = fract(float(int(cell.hash)) * vec2(0.754878, 0.569840) + lattice_shift);
    painted *= 2.0 * reach;
#endif
    vec2 shift = anchorPixel(cell, cellToClip(cell), frame_size) - painted;
    vec2 from_own = gl_FragCoord.xy - own;
    // The word holds the offset from the pixel's own lookup to its source in the nearest such copy.
    anchor = packAnchorOffset(from_own, shift + nearestInLattice(from_own - shift, reach));
#endif
}
