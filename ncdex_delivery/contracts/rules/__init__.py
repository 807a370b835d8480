"""The rulebook as pure functions and frozen values. Nothing here imports Django."""
