"""Clearing's pages."""
