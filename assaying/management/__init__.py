"""The `grade` and `outbound` commands."""
