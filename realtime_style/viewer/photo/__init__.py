"""The state and the actions of photo mode. Nothing here needs a window."""
