"""`info --check`: one small picture with each feature, against the one in assets/check."""
