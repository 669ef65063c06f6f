"""`info --check`: draws a small picture with each feature, and compares it with assets/check."""
