"""PatchMatch in compute shaders: the engine, guided synthesis and transfer."""
