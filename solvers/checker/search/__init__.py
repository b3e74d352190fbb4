"""Judges the plans and the tree proofs of a search, as docs/search.md describes them."""
