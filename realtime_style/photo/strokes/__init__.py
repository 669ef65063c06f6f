"""Brushstroke synthesis: the strokes' shapes are laid out, then filled from a painting."""
