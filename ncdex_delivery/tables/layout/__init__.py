"""From a grid to a table: headings, rows, and an account of all that is left over."""
