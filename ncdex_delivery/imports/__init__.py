"""Stored files, and the way from an upload through its preview to saved rows."""
