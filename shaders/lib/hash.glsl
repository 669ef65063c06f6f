// Finishes a hash whose inputs have been multiplied by odd constants. Use the result's top bits.
uint scrambled(uint bits) {
    return (bits ^ bits >> 15) * 0x85EBCA77u;
}
