"""Commands that make the demo and verify the books."""
