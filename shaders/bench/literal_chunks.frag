#version 330
// ParallelStyleBlit with the structure that the paper prints: a jitter table, nine seed points a
// level, both guides as images, and every pixel of the frame. It is the benchmark's baseline.

uniform sampler2D target_guide;
uniform sampler2D source_guide;
uniform sampler2D jitter_table;
uniform int levels;
uniform float threshold;

out ivec2 source;

vec4 guideAt(sampler2D image, ivec2 pixel) {
    return texelFetch(image, clamp(pixel, ivec2(0), textureSize(image, 0) - 1), 0);
}

ivec2 seedPoint(ivec2 p, int level) {
    ivec2 b = p >> level;
    vec2 j = texelFetch(jitter_table, b & (textureSize(jitter_table, 0) - 1), 0).xy;
    return ivec2(floor(float(1 << level) * (vec2(b) + j * (255.0 / 256.0))));
}

ivec2 nearestSeed(ivec2 p, int level) {
    ivec2 best = p;
    float least = 1e9;
    for (int x = -1; x <= 1; x++) {
        for (int y = -1; y <= 1; y++) {
            ivec2 s = seedPoint(p + ivec2(x, y) * (1 << level), level);
            float d = dot(vec2(s - p), vec2(s - p));
            best = d < least ? s : best;
            least = min(d, least);
        }
    }
    return best;
}

ivec2 lookUp(vec4 normal) {
    return ivec2(normal.xy * vec2(textureSize(source_guide, 0) - 1));
}

void main() {
    ivec2 p = ivec2(gl_FragCoord.xy);
    vec4 target = texelFetch(target_guide, p, 0);
    source = lookUp(target);
    for (int level = levels; level >= 1; level--) {
        ivec2 q = nearestSeed(p, level);
        ivec2 u = lookUp(guideAt(target_guide, q)) + p - q;
        // Alpha is the mask, so paper and background differ from every surface.
        if (dot(abs(target - guideAt(source_guide, u)), vec4(255)) < threshold) {
            source = u;
            break;
        }
    }
}
