"""A NumPy `.npy` file as the `costs` matrix. Its header is matched as text, and nothing in it is ever evaluated."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.formats.binary.arrays import matrix_of
from service.formats.query import fields_in
from service.formats.received import Received
from service.runtime.errors import ApiError, invalid, quoted
from service.runtime.work import Work
from service.schemas.markers import Scanned

MEDIA_TYPES = ("application/x-npy",)

_MAGIC = b"\x93NUMPY"
_LONGEST_HEADER = 10_000
_DTYPE = re.compile(r"""['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))""")
_ORDER = re.compile(r"""['"]fortran_order['"]\s*:\s*(True|False)""")
_SHAPE = re.compile(r"""['"]shape['"]\s*:\s*\(\s*((?:[0-9]{1,30}L?\s*,\s*)*(?:[0-9]{1,30}L?\s*)?)\)""")
_NUMBERS = re.compile(r"[<>|=]?(?:b1|[iu][1248]|f[248])")
_OTHERS = {"O": "Python objects, as a pickle, which is never read", "c": "complex numbers", "f": "long doubles"}
_OTHERS |= {"U": "text", "S": "text", "M": "dates", "m": "durations", "V": "records"}


def starts_like_npy(head: bytes) -> bool:
    return head.startswith(_MAGIC[:4])


def read_npy(work: Work, kind: str | None) -> Received:
    body, work.body = work.body, bytearray()
    fields, array = fields_in(work.query, work.clock.stop), _array_in(body)
    if "costs" in fields:
        raise invalid(("costs",), "The body is the costs, so the query cannot give them too.")
    if kind == "pairing" and "nodes" not in fields and array.size:
        fields["nodes"] = list(range(len(array))) if len(array) ** 2 == array.size else []
    return Received(fields | {"costs": Scanned(matrix_of(array, work.budget))})


def _array_in(body: bytearray) -> NDArray[Any]:
    """It shares the body's memory."""
    header, start = _header_of(body)
    described, order, shaped = (pattern.search(header) for pattern in (_DTYPE, _ORDER, _SHAPE))
    if described is None or order is None or shaped is None:
        raise _broken("its header does not give a descr, a fortran_order and a shape of whole numbers.")
    dtype, shape = _dtype_of(described[1] or "V"), [int(side) for side in re.findall("[0-9]+", shaped[1])]
    if len(shape) != 2:
        raise invalid(("costs",), f"A matrix has 2 dimensions, and this array has {len(shape)}.")
    needed, present = math.prod(shape) * dtype.itemsize, len(body) - start
    if needed != present:
        cause = "Is it cut short?" if present < needed else "Does it hold a second array?"
        sizes = f"needs {needed:,} bytes of {dtype.name}, but {present:,} follow the header"
        raise _broken(f"its shape of {shape[0]:,} x {shape[1]:,} {sizes}. {cause}")
    if max(shape) >= 2**31:
        raise _broken(f"its shape of {shape[0]:,} x {shape[1]:,} is too large.")
    cells = np.frombuffer(body, dtype, offset=start)
    return cells.reshape(shape, order="F" if order[1] == "True" else "C")


def _header_of(body: bytearray) -> tuple[str, int]:
    """Its text, and where it ends."""
    version = bytes(body[len(_MAGIC) : len(_MAGIC) + 2])
    if len(version) == 2 and (not body.startswith(_MAGIC) or version not in (b"\1\0", b"\2\0", b"\3\0")):
        raise _broken("its version is not 1.0, 2.0 or 3.0.")
    start = len(_MAGIC) + (4 if version == b"\1\0" else 6)
    end = start + int.from_bytes(body[len(_MAGIC) + 2 : start], "little")
    if end > len(body):
        raise _broken("it ends inside its header. Is it cut short?")
    if end > _LONGEST_HEADER:
        raise _broken(f"its header is longer than {_LONGEST_HEADER:,} bytes.")
    return body[start:end].decode("latin-1"), end


def _dtype_of(code: str) -> np.dtype[Any]:
    if _NUMBERS.fullmatch(code):
        return np.dtype(code)
    found = _OTHERS.get(code.lstrip("<>|=")[:1], f"values of the type {quoted(code)}")
    raise invalid(("costs",), f"The array holds {found}. Save integers or floats, as with astype(float).")


def _broken(cause: str) -> ApiError:
    return ApiError(400, "invalid_npy", f"The body starts as a NumPy file, but {cause}")
