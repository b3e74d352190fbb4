"""Solves assignment problems, and proves its answers.

`solve`, `verify`, `explain`, `batch` and `decompose` take and return what the HTTP service does, as dicts:

>>> import matchproof
>>> matchproof.solve({"costs": [[4, 7], [3, 9]]})["objective"]
10

`linear_sum_assignment` stands in for SciPy's, and `assign` and `match` take arrays and return prices too:

>>> matchproof.linear_sum_assignment([[4, 7], [3, 9]])[1].tolist()
[1, 0]
"""

from typing import TYPE_CHECKING

from matchproof._packages import load

__all__ = [
    "Error",
    "Result",
    "assign",
    "batch",
    "decompose",
    "explain",
    "import_tables",
    "linear_sum_assignment",
    "match",
    "solve",
    "solve_to_sheet",
    "verify",
]
__version__: str

if TYPE_CHECKING:
    from service.embedded import Error, batch, decompose, explain, import_tables, solve, solve_to_sheet, verify
    from solvers.library import Result, assign, linear_sum_assignment, match
else:

    def __getattr__(name):
        """Each half is loaded when it is first used: the command must choose its kernels before Numba is imported."""
        if name == "__version__":
            from importlib import metadata

            return metadata.version(__name__)
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        takes_arrays = name in ("Result", "assign", "linear_sum_assignment", "match")
        value = globals()[name] = getattr(load("solvers.library" if takes_arrays else "service.embedded"), name)
        if name == "Error":
            value.__module__ = __name__  # as a traceback names it
        return value

    def __dir__():
        return [*__all__, "__version__"]
