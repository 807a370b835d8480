"""Custody's forms."""
