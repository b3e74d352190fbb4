"""The most pairs, or a given number of them, with no costs."""
