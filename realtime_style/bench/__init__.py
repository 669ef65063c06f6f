"""The benchmark: a frame's passes, beside plain MatCap and Algorithm 1 as the paper prints it."""
