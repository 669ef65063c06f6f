"""The limits that 32-bit guide and field words set on a style; see shaders/lib/words.glsl."""

MIN_EXEMPLAR_SIZE = 4
MAX_EXEMPLAR_SIZE = 4000  # With its margin, it must fit 12-bit source coordinates.
MAX_BLEND_RADIUS = 8
MARGIN = MAX_BLEND_RADIUS  # Sources reach this far beyond the exemplar, so a vote tests no bounds.
TAGS = 255  # A word tells this many segments apart.
