"""The flag that stops a solve, under its released import path."""

from solvers.kernels.stopping import Stop, StoppedError

__all__ = ["Stop", "StoppedError"]
