"""Pairing inside one pool: matchings in a general graph."""
