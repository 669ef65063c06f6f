#version 330
// Writes tone and chroma on a coarse grid. For the painting they are its own. For a PHOTO they are
// what its paint should have: the appearance guide, and a chroma that the painting can give.
#include "render/styles/portraits/segments.glsl"
#include "render/styles/portraits/warp.glsl"

uniform sampler2D picture;
uniform sampler2D warp;
uniform sampler2D levels;
uniform sampler2D painted_levels;
uniform sampler2D colours;
uniform mat3x2 to_face;
uniform float stride;  // pixels from one node of the grid to the next
uniform float tone_blur;
uniform float colour_blur;
uniform uint segment_count;

// Tone, chroma and alpha. Alpha is 0 if the painting shows the photo's own scene. If not, it is 0.5
// on the face, and rises to 1 beside it.
out vec4 colour;

const vec2 GREY = vec2(128.0 / 255.0);

// Landmarks leave out the forehead, ears and neck, so those are found by their colour. Without
// chroma that is a poor test, and is trusted only close to the face.
float likenessToSkin(vec3 rgb, float zone) {
    vec3 mean = statistic(levels, SKIN_MEAN);
    vec3 deviation = statistic(levels, SKIN_DEVIATION) + vec3(0.04, 0.004, 0.004);
    float off = length((relativeChroma(rgb) - mean) / deviation);
    float reach = mix(0.33, 1.0, smoothstep(0.02, 0.06, length(mean.yz)));
    return (1.0 - smoothstep(1.5, 2.8, off)) * (1.0 - smoothstep(0.3 * reach, reach, zone));
}

// Maps a tone from one mean and deviation to another. The limits on the gain keep a plain wall from
// turning into noise.
float matched(float tone, vec2 from, vec2 to, vec2 gains) {
    return to.x + (tone - from.x) * clamp((to.y + 0.01) / (from.y + 0.01), gains.x, gains.y);
}

// How like hair a colour is, from 0 to 1. Hair that has any chroma has the hue of skin.
float likenessToHair(vec3 rgb) {
    vec2 skin = statistic(levels, SKIN_MEAN).yz, own = relativeChroma(rgb).yz;
    float alike = dot(own, skin) / (length(own) * length(skin) + 1e-5);
    float strength = dot(own, skin) / (dot(skin, skin) + 1e-3);
    return smoothstep(0.3, 0.8, strength) * smoothstep(0.8, 0.9, alike);
}

// The colour in a cell of the `colours` table, between the tiles of the two nearest tones.
vec3 tableColour(vec2 cell, float tone) {
    float tile = min(tone * (TONES - 1.0), TONES - 1.001);
    vec2 texel = 1.0 / vec2(textureSize(colours, 0));
    cell.x += floor(tile) * CELLS;
    vec3 darker = textureLod(colours, cell * texel, 0.0).xyz;
    return mix(darker, textureLod(colours, (cell + vec2(CELLS, 0)) * texel, 0.0).xyz, fract(tile));
}

// The tone and chroma that the paint should have where the photo has the tone `seen`.
vec3 wantedColour(
    float seen, vec2 coord, vec2 place, vec4 warped, uint segment, bool teeth, float same_scene
) {
    vec3 rgb = pictureAt(picture, coord, colour_blur).rgb;
    float face = max(likenessToSkin(rgb, warped.w), 1.0 - smoothstep(0.0, 0.08, warped.z));
    vec2 seen_levels = statistic(levels, SURROUNDINGS).xy;
    vec2 painted = statistic(painted_levels, SURROUNDINGS).xy;
    // The surroundings are matched only in part, or they would look washed out.
    float tone = mix(seen, matched(seen, seen_levels, painted, vec2(0.7, 1.3)), 0.55);
    float near = (1.0 - smoothstep(1.2, 2.2, warped.z)) * smoothstep(-2.2, -1.5, warped.y);
    float hair = near * likenessToHair(rgb);
    // Hair keeps its darkness relative to the face.
    float exposure = statistic(painted_levels, SKIN_MEAN).x
        / (statistic(levels, SKIN_MEAN).x + 0.01);
    tone = mix(tone, seen * clamp(exposure, 0.6, 1.3), hair);
    vec2 here = localLevels(levels, place), there = localLevels(painted_levels, place);
    tone = clamp(mix(tone, matched(seen, here, there, vec2(0.6, 1.6)), face), 0.0, 1.0);
    vec2 chroma = tableColour(placeCell(warped.xy, segment), tone).yz;
    if (segment != surround) return vec3(tone, chroma);

    // The background keeps the photo's chroma. Where that is weak, away from the hair, it takes the
    // painting's.
    vec2 own = toneAndChroma(rgb).yz;
    float painted_share = smoothstep(0.3, 1.5, warped.z)
        * (1.0 - smoothstep(0.02, 0.1, length(own)));
    vec3 usual = tableColour(placeCell(warped.xy, segment_count), tone);
    vec2 skin = usual.yz;
    chroma = mix(GREY, chroma, 0.8 * painted_share) + 0.8 * own;
    chroma = mix(mix(chroma, mix(GREY, skin, 0.7), hair), skin, face);
    if (teeth) chroma = mix(skin, GREY, smoothstep(0.5, 0.8, tone));
    else tone = mix(tone, usual.x, face * (1.0 - same_scene));  // no lighter than painted skin
    vec3 available = tableColour(chromaCell(255.0 * chroma, segment_count + 1u), tone);
    return vec3(mix(available.x, tone, same_scene), available.yz);
}

void main() {
    vec2 pixel = gl_FragCoord.xy * stride, coord = pixel / vec2(textureSize(picture, 0));
    vec3 seen = toneAndChroma(pictureAt(picture, coord, tone_blur).rgb);
#if PHOTO
    vec2 place = to_face * vec3(pixel, 1);
    vec4 warped = warpAt(warp, place);
    bool teeth;
    uint segment = segmentAt(coord, place, warped, teeth);
    float outside = segment == surround ? min(warped.z * 4.0, 1.0) : 0.0;
    float same_scene = statistic(levels, SURROUNDINGS).z;
    colour.xyz = wantedColour(seen.x, coord, place, warped, segment, teeth, same_scene);
    colour.w = (1.0 - same_scene) * (0.5 + 0.5 * outside);
#else
    colour = vec4(seen + vec3(0, GREY), 0);
#endif
}
