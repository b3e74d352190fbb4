"""The array types that kernels accept. One type per role keeps each kernel to one compilation."""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.int64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]

NONE = -1
"""In an array of indices: no such element."""

NO_VALUES: Values = np.empty(0, np.int64)
NO_INDICES: Indices = np.empty(0, np.int32)
