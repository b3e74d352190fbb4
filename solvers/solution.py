"""Plans and prices, under their released import path."""

from solvers.model.solution import EMPTY_PLAN, OddSets, Plan, Prices, Solution

__all__ = ["EMPTY_PLAN", "OddSets", "Plan", "Prices", "Solution"]
