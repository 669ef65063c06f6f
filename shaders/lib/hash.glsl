// Integer hashes, which stand in for tables of random numbers.

// Finishes a hash whose inputs have been multiplied by odd constants. Use the result's top bits.
uint scrambled(uint bits) {
    return (bits ^ bits >> 15) * 0x85EBCA77u;
}

// The top twenty bits of a hash, as two numbers from 0 to 1023.
vec2 hashPair(uint bits) {
    return vec2(ivec2(bits >> 22, bits >> 12 & 1023u));
}

// A point of the square from -0.5 to 0.5 for each `key`.
vec2 randomPoint(int key) {
    return hashPair(scrambled(uint(key) * 0x9E3779B1u)) / 1023.0 - 0.5;
}
