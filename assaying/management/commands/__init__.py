"""Commands that grade and check files."""
