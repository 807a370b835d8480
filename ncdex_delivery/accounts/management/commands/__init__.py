"""The command that recovers an account."""
