"""Commands that set up, run and back up an installation."""
