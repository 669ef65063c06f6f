#version 330
// The baseline's 3x3 vote: nine source coordinates and nine colours for each pixel of the model.

uniform sampler2D target_guide;
uniform isampler2D sources;
uniform sampler2D paint;

out vec4 colour;

void main() {
    ivec2 p = ivec2(gl_FragCoord.xy);
    vec3 sum = vec3(0);
    float covered = texelFetch(target_guide, p, 0).a;
    if (covered > 0.0) {
        for (int i = 0; i < 9; i++) {
            ivec2 voter = clamp(p + ivec2(i % 3, i / 3) - 1, ivec2(0), textureSize(sources, 0) - 1);
            ivec2 u = texelFetch(sources, voter, 0).xy + p - voter;
            sum += texelFetch(paint, clamp(u, ivec2(0), textureSize(paint, 0) - 1), 0).rgb;
        }
    }
    colour = vec4(sum / 9.0, covered);
}
