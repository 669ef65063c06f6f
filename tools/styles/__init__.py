"""Generators of the built-in sphere styles: one module for each medium, each with a `paint`."""
