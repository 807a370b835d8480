"""The commands that run an installation, and what all commands share."""
