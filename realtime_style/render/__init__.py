"""The renderer: guides -> source coordinates -> colour."""
