// Guidance for portraits; see lib/guidance.glsl. The error of the pixel's own lookup is subtracted,
// so that chunks still form where the painting has nothing like the photo.
#include "render/styles/picture_lookups.glsl"
#include "render/styles/portraits/error.glsl"

struct Wanted {
    Target target;
    float least;  // the error of the pixel's own lookup
    float scale;  // of the error
};

Wanted wantedAt(ivec2 pixel, uint word) {
    vec2 middle = vec2(pixel) + 0.5, painted = warpAt(warp, to_face * vec3(middle, 1)).xy;
    Target target = targetAt(middle, painted, (word & TAG_MASK) - 1u);
    // A smaller scale gives broader strokes round the face, more so under a weak appearance guide.
    float scale = mix(1.0, min(0.4 + 0.3 * appearance, 1.0), target.unrelated);
    float least = sourceError(vec2(unpackXY(word)), target);
    return Wanted(target, least < FORBIDDEN ? least : 0.0, scale);
}

float guideError(vec2 source, Wanted wanted) {
    float error = sourceError(source, wanted.target);
    return error < FORBIDDEN ? wanted.scale * max(error - wanted.least, 0.0) : FORBIDDEN;
}
