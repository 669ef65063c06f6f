"""An exemplar that comes with guide images of its own."""
