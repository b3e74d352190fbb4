"""Room for a long body, in huge pages where Linux has them.

The allocator takes so long a block fresh from the system each time, and faulting in its small pages would take longer
than the upload does.
"""

import ctypes
import mmap
import sys
from contextlib import suppress

LONG_BYTES = 1 << 24
HUGE_PAGE = 1 << 21


def with_room(start: bytearray, size: int) -> bytearray:
    """A buffer of that size, which begins as `start` does. The rest may hold anything."""
    if sys.platform != "linux":
        return start
    allocate = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_ssize_t)
    buffer: bytearray = allocate(("PyByteArray_FromStringAndSize", ctypes.pythonapi))(None, size)
    address = ctypes.addressof(ctypes.c_char.from_buffer(buffer))
    skipped = -address % mmap.PAGESIZE
    with suppress(AttributeError):  # Python was built without the name
        ctypes.CDLL(None).madvise(
            ctypes.c_void_p(address + skipped), ctypes.c_size_t(size - skipped), mmap.MADV_HUGEPAGE
        )
    buffer[: len(start)] = start
    return buffer
