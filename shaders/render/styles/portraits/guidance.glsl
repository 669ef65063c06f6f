// Portraits. The error counts from that of the pixel's own lookup, so that chunks still form
// where the painting has nothing like the photo.
#include "render/styles/picture_lookups.glsl"
#include "render/styles/portraits/error.glsl"

struct Wanted {
    Target target;
    float least;
    float strictness;
};

Wanted wantedAt(ivec2 pixel, uint word) {
    vec2 middle = vec2(pixel) + 0.5, painted = warpAt(warp, to_face * vec3(middle, 1)).xy;
    Target target = targetAt(middle, painted, (word & TAG_MASK) - 1u);
    // Broader strokes round the face, and broader still under a weak appearance guide.
    float strictness = mix(1.0, min(0.4 + 0.3 * appearance, 1.0), target.freedom);
    float least = sourceError(vec2(unpackXY(word)), target);
    return Wanted(target, least < FORBIDDEN ? least : 0.0, strictness);
}

float guideError(vec2 source, Wanted wanted) {
    float error = sourceError(source, wanted.target);
    return error < FORBIDDEN ? wanted.strictness * max(error - wanted.least, 0.0) : FORBIDDEN;
}
