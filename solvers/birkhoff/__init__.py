"""Birkhoff-von Neumann lotteries: a matrix as weighted permutations, and a draw among them."""
