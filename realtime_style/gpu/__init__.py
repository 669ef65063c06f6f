"""OpenGL contexts, shader loading, GL objects and the host guard. It knows nothing of styles."""
