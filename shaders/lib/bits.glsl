// The positions of set bits. GLSL 330 has no findMSB, so they are read from a float's exponent.

// The index of the highest set bit. It is exact up to 2^24, and for any single bit.
int highestBit(uint bits) {
    return (floatBitsToInt(float(bits)) >> 23) - 127;
}

int lowestBit(uint bits) {
    return highestBit(bits & ~(bits - 1u));
}
