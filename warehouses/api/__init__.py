"""Custody's routes."""
