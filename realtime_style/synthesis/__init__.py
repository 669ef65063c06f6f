"""PatchMatch and Laplacian pyramids, in compute shaders."""
