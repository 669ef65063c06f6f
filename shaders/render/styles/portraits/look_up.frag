#version 330
// Writes each pixel's own lookup: the displacement guide's, or the table's if that has less error.
#include "lib/hash.glsl"
#include "render/guides/outputs.glsl"
#include "render/styles/portraits/error.glsl"
#include "render/styles/portraits/segments.glsl"

uniform sampler2D picture;
uniform sampler2D places;
uniform vec2 texel;
uniform vec2 exemplar_size;

void main() {
    vec2 place = to_face * vec3(gl_FragCoord.xy, 1), coord = gl_FragCoord.xy * texel;
#if CUT_OUT
    if (pictureAt(picture, coord, 0.0).a < 0.5) discard;
#endif
    vec4 warped = warpAt(warp, place);
    bool in_mouth;
    uint wanted = segmentAt(coord, place, warped, in_mouth);
    Target target = targetAt(gl_FragCoord.xy, warped.xy, wanted);
    float tile = floor(target.colour.x / 255.0 * (TONES - 1.0) + 0.5);
    ivec2 cell = ivec2(placeCell(warped.xy, target.segment));
    if (target.segment == surround) {
        // The place on the screen picks one of four sources, so a still room keeps its strokes.
        uvec2 spot = uvec2(gl_FragCoord.xy) >> 4;
        uint choice = scrambled(spot.x * 0x9E3779B1u ^ spot.y * 0xC2B2AE3Du) >> 30;
        cell = ivec2(chromaCell(target.colour.yz, surround)) & ~1 | ivec2(choice & 1u, choice >> 1);
    }
    cell.x += int(tile * CELLS);
    vec2 listed = floor(to_exemplar * vec3(texelFetch(places, cell, 0).xy, 1));
    vec2 direct = floor(target.source + 0.5);
    float error = sourceError(direct, target);
    vec2 source = error < FORBIDDEN && error <= sourceError(listed, target) ? direct : listed;
    source = clamp(source, vec2(0), exemplar_size - 1.0);
    // The source's segment is the target's, unless the exemplar is too small to show that one.
    uint segment = textureLod(painted_guide, to_painting * vec3(source, 1), 0.0).x & TAG_MASK;
    writeGuide(packXY(ivec2(source)), segment + 1u);
    gl_FragDepth = 0.5;
}
