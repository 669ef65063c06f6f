"""StyleBlit: guides -> source coordinates -> colour."""
