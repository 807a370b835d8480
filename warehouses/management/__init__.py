"""The `demo` and `verify` commands."""
