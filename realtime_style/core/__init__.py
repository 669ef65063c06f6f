"""Arrays, checks, errors, colour and label maps, which every other package uses."""
