"""Reading and writing images, meshes, video and text. No GL."""
