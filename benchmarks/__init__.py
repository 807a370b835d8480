"""Each wait, measured beside its peer or baseline."""
