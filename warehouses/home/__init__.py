"""Each role's first page, which shows custody and clearing together."""
