// For vertex shaders that visit a grid of pixels and each write one texel, or none.

uniform ivec4 grid;  // its first pixel, columns and rows
uniform int spacing;

// Later points overwrite earlier ones, so the order is shuffled: no part of a chunk is favoured.
ivec2 gridPixel(int index) {
    return grid.xy + spacing * (ivec2(index % grid.z, index / grid.z) * 7919 % grid.zw);
}

// Puts the point on the texel `place` of a target of `size`, or off the target if not `wanted`.
void writeTexel(ivec2 place, ivec2 size, bool wanted) {
    gl_Position = vec4(wanted ? (vec2(place) + 0.5) / vec2(size) * 2.0 - 1.0 : vec2(-2), 0, 1);
    gl_PointSize = 1.0;
}
