"""The commands that work from a specification alone."""
