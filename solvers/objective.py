"""The objective, under its released import path."""

from solvers.model.objective import Objective

__all__ = ["Objective"]
