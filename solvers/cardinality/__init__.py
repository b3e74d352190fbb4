"""Largest matchings of bipartite graphs, proved by König covers."""
