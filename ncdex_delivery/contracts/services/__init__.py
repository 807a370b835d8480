"""Changes to the rulebook, and what officers announce."""
