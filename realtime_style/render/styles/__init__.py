"""Each kind of style on the GPU."""
