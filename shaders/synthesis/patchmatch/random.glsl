// Random numbers that depend on the pixel and the pass alone, whatever order pixels are run in.
uniform uint salt;

uint mixed(uint bits) {
    bits = (bits ^ bits >> 16) * 0x7FEB352Du;
    bits = (bits ^ bits >> 15) * 0x846CA68Bu;
    return bits ^ bits >> 16;
}

uint randomState(ivec2 pixel) {
    return mixed(uint(pixel.x) | uint(pixel.y) << 16) ^ salt;
}

// Two numbers from 0 up to 1.
vec2 nextRandom(inout uint state) {
    state = mixed(state + 0x9E3779B9u);
    return vec2(ivec2(state & 0xFFFFu, state >> 16)) / 65536.0;
}
