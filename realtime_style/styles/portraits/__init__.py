"""A painted portrait with its facial landmarks."""
