"""Completes a layout from what the sheets show, or asks which of two readings is meant."""
