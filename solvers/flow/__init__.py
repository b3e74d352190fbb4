"""Flows: bipartite problems with loads, minimums, pins, slots, quotas and load costs."""
