"""Weighted one-to-one assignment between two sides."""
