"""Notices: the event feed in words, for people, on a page and by e-mail."""
