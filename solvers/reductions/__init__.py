"""Turns a problem into one that a quicker solver takes, and carries the proofs back."""
