"""Custody's pages."""
