// Finds which segment a pixel of a photo is in.
#include "render/styles/portraits/levels.glsl"
#include "render/styles/portraits/tables.glsl"

uniform usampler2D parts;
uniform mat3x2 face_to_painting;

#if PARTS
uniform vec2 lips[8];
uniform float mouth_reach;  // the mouth's radius round the upper lip's middle; 0 if it is shut
uniform uint mouth;  // the segment that paints the inside of the mouth

bool betweenLips(vec2 place) {
    bool inside = false;
    int edges = distance(place, lips[2]) < mouth_reach ? 8 : 0;
    for (int i = 0; i < edges; i++) {
        vec2 a = lips[i] - place, b = lips[(i + 1) & 7] - place;
        bool crossed = (a.y > 0.0) != (b.y > 0.0) && (a.x * b.y > a.y * b.x) == (b.y > a.y);
        inside = inside != crossed;
    }
    return inside;
}
#endif

#if LABELS
uniform sampler2D labels;
uniform vec3 label_colours[32];
uniform int label_count;
uniform float label_tolerance;

uint labelAt(vec2 coord, uint otherwise) {
    vec4 colour = pictureAt(labels, coord, 0.0);
    vec2 best = vec2(label_tolerance, otherwise);
    for (int i = 0; i < label_count; i++) {
        float off = distance(colour.rgb * step(0.5, colour.a), label_colours[i]);
        best = off < best.x ? vec2(off, i) : best;
    }
    return uint(best.y);
}
#endif

// A pixel's segment is that of its warped place in the painting, unless the lips or labels differ.
uint segmentAt(vec2 coord, vec2 place, vec4 warped, out bool in_mouth) {
    vec2 painted = face_to_painting * vec3(warped.xy, 1);
    uint segment = textureLod(parts, painted, 0.0).x;
    if (painted != clamp(painted, 0.0, 1.0) && warped.z > 0.1) segment = surround;
    in_mouth = false;
#if PARTS
    in_mouth = betweenLips(place);
    if (in_mouth) segment = mouth;
#endif
#if LABELS
    segment = labelAt(coord, segment);
#endif
    return segment;
}
