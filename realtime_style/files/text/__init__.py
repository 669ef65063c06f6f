"""Text files: their encodings, TOML, and landmarks."""
