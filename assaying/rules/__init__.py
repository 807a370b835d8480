"""Grading and outbound tolerance as pure functions. Nothing here imports Django."""
