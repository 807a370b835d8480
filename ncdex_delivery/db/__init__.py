"""What models stand on: scoping, exact fields, locks, triggers and quick queries."""
