// A percentile by radix selection. Positive floats sort as their bits do, so one round of counting
// finds the first 12 bits of the answer, and a FINE one, among the values that share them, 12 more.
const int BINS = 4096;
const int COARSE_SHIFT = 19, FINE_SHIFT = 7;
