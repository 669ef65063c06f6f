"""What surrounds the paint, whichever method made it: background, smooth edges, enlargement."""
