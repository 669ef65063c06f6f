"""Images, meshes and video, in and out. No GL."""
