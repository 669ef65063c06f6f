"""Geometry and cameras. No GL."""
