"""When a search settles for less than a proved optimum."""

import math
from typing import NamedTuple


class Limits(NamedTuple):
    seconds: float = math.inf  # for the search and its check together, from the call on
    max_gap: float = 0.0  # between the objective and its bound, relative to the objective


class NoPlanYetError(Exception):
    """The search ran out of time or of room for its proof, with neither a plan nor a proof that there is none."""
