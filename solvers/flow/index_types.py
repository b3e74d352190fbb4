"""Unsigned indices for the hot loops: compiled code need not ask whether they count from the end.

The casts also keep each step to one compilation, which a literal or a second integer type would repeat.
"""

from collections.abc import Callable
from typing import cast

import numpy as np
from numpy.typing import NDArray

Unsigned = NDArray[np.uint32]

unsigned = cast(Callable[[int], int], np.uint32)
signed = cast(Callable[[int], int], np.int64)
