#version 330
// Draws a frame into a host's framebuffer: the model, or with SURROUND what lies round it.

uniform sampler2D picture;
uniform sampler2D depths;
uniform vec4 to_picture;  // scale and offset from the host's pixels
uniform int scale;        // picture pixels along one of `depths`
uniform int overhang;     // picture rows by which `depths` is too high
uniform vec2 to_depth;    // scale and offset
uniform bool soft;        // Silhouettes are antialiased.
uniform vec2 texel;

out vec4 colour;

float depthAt(ivec2 cell) {
    return textureLod(depths, (vec2(cell) + 0.5) * texel, 0.0).x;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy * to_picture.xy + to_picture.zw);
    pixel = clamp(pixel, ivec2(0), textureSize(picture, 0) - 1);
    ivec2 cell = (pixel + ivec2(0, overhang)) / scale;
    colour = texelFetch(picture, pixel, 0);
    float depth = depthAt(cell);
#if SURROUND
    if (depth < 1.0 || colour.a == 0.0) discard;
    // The soft rim of a silhouette lies as deep as the surface that it belongs to.
    if (soft) {
        depth = min(min(depthAt(cell + ivec2(1, 0)), depthAt(cell - ivec2(1, 0))),
                    min(depthAt(cell + ivec2(0, 1)), depthAt(cell - ivec2(0, 1))));
    }
#else
    if (depth == 1.0) discard;
#endif
    gl_FragDepth = depth < 1.0 ? depth * to_depth.x + to_depth.y : 1.0;
}
