"""Commands for specifications, calendars and prices."""
