"""A painted sphere, or one for each segment of a model."""
