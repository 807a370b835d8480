"""From bytes to a grid: each format, as a person who opens the file sees it."""
