"""Solves a matrix whose exact costs are never all worked out: one of floats, or of distances between points."""
