"""Scene -> guide textures."""
