"""Extends a proof from the listed pairs to a whole matrix, by finding every other cell that would change its bound."""
