"""Drawing a target into the guide textures."""
