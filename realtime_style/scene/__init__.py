"""Models as they are drawn: geometry, animation, segments and cameras. It uses no OpenGL."""
