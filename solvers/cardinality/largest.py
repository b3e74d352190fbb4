"""The fastest way to a largest bipartite matching, for solvers that need one as a step."""

from solvers.cardinality.push_relabel import largest_matching

__all__ = ["largest_matching"]
