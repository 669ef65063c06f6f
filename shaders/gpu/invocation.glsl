// Each invocation of a compute shader has one pixel of a rectangle.
layout(local_size_x = 8, local_size_y = 8) in;

uniform ivec4 region;  // x, y, width, height

ivec2 ownPixel() {
    return region.xy + ivec2(gl_GlobalInvocationID.xy);
}

// Work groups overhang the rectangle.
bool isIdle() {
    return any(greaterThanEqual(ivec2(gl_GlobalInvocationID.xy), region.zw));
}

bool isInside(ivec2 pixel, ivec2 size) {
    return uint(pixel.x) < uint(size.x) && uint(pixel.y) < uint(size.y);
}
