"""Exports and blank templates."""
