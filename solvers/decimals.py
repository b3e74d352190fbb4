"""Exact numbers, under their released import path."""

from solvers.model.decimals import Decimals, Number

__all__ = ["Decimals", "Number"]
