"""Generators of the built-in meshes. Run `python -m tools.meshes [NAME ...]`."""
