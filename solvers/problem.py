"""The problem type, under its released import path."""

from solvers.model.problem import ABSENT, COST_BUDGET, LARGEST_COUNT, NO_GROUPS, UNLIMITED, Costs, Groups, Problem, Size

__all__ = ["ABSENT", "COST_BUDGET", "LARGEST_COUNT", "NO_GROUPS", "UNLIMITED", "Costs", "Groups", "Problem", "Size"]
