"""Clearing's routes."""
