"""From a table to values: numbers, dates, codes and records."""
