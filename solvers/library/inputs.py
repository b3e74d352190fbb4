"""Takes what people have, in any container, dtype and memory order, to the arrays that the solvers take."""

import numbers
import sys
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.kernels.arrays import Indices
from solvers.kernels.stopping import Stop
from solvers.model.decimals import DIGITS, Decimals, Number
from solvers.model.doubles import as_doubles, decimals_of_doubles
from solvers.model.problem import Size

MOST_MEMBERS = 2**29
MOST_CELLS = 2**31 - 1
_WIDEST = 400  # places on either side of the decimal point, as over HTTP
_WHOLE_DOUBLES = 2.0**53


class Entries(NamedTuple):
    """The stored entries of a sparse matrix."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]
    shape: tuple[int, ...]


def is_pandas(value: object, kind: str) -> bool:
    """pandas is optional, and a program that has not imported it has none of its objects."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def sparse_entries(value: Any) -> Entries | None:
    """None for anything but a SciPy sparse matrix. As in SciPy, an entry that is stored twice is the sum of both."""
    sparse = sys.modules.get("scipy.sparse")
    if sparse is None or not sparse.issparse(value) or value.ndim != 2:
        return None
    listed = value.tocoo(copy=True)
    listed.sum_duplicates()
    return Entries(listed.row, listed.col, listed.data, listed.shape)


def array_of(given: Any) -> NDArray[Any]:
    """A masked or missing entry becomes NaN or None. No integer loses a digit beside a float."""
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        values = np.asarray(given.data)
        return np.where(given.mask, np.nan, values if _fits_doubles(values) else values.astype(object))
    array = np.asarray(given)
    is_table = is_pandas(given, "DataFrame")
    if array.dtype.kind == "f" and (is_table or isinstance(given, list | tuple)) and not _is_below(array):
        if not is_table:
            return np.array(given, object)
        if any(dtype.kind != "f" for dtype in given.dtypes):
            return np.asarray(given.astype(object))
    return array


def _fits_doubles(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "bf" or (values.dtype.kind in "iu" and _is_below(values.astype(np.float64)))


def _is_below(values: NDArray[Any]) -> bool:
    """Whether every finite value is one that an integer would have become without rounding."""
    return not (np.isfinite(values) & (abs(values) >= _WHOLE_DOUBLES)).any()


def decimals_of(values: NDArray[Any], stop: Stop) -> Decimals:
    """Row by row, in memory of their own. None, NaN and the infinities are missing."""
    kind = values.dtype.kind
    if kind in "biu":
        return _of_integers(values, stop)
    if kind == "f":
        return decimals_of_doubles(as_doubles(values), stop)
    if kind != "O":
        raise TypeError(f"costs must be integers or floats, not {values.dtype}")
    return Decimals.of([_number_of(value) for value in values.ravel().tolist()], stop)


def too_long(values: NDArray[Any]) -> NDArray[np.intp]:
    """Row by row, the places of the integers that have more than DIGITS digits."""
    if values.dtype.kind not in "iu" or max(-int(values.min(initial=0)), int(values.max(initial=0))) < 10**DIGITS:
        return np.empty(0, np.intp)
    return np.flatnonzero((values >= 10**DIGITS) | (values <= -(10**DIGITS)))


def _of_integers(values: NDArray[Any], stop: Stop) -> Decimals:
    digits = values.astype(np.int64, order="C").ravel()
    if not len(places := too_long(values)):
        return Decimals(digits)
    distinct, which = np.unique(values.ravel()[places], return_inverse=True)  # mostly one stand-in, many times
    digits[places] = 0
    long, short = Decimals.of(distinct.tolist(), stop), len(digits)
    source = np.arange(short, dtype=np.int32)
    source[places] = short + which
    return Decimals(digits).followed_by(long).take(source)


def _number_of(value: object) -> Number | None:
    """A float means the decimal that Python prints for it."""
    if value is None or is_missing_mark(value):
        return None
    if isinstance(value, numbers.Integral | np.bool_):
        number = Decimal(int(value))
    elif isinstance(value, float | np.floating):
        number = Decimal(repr(float(value)))
    elif isinstance(value, Decimal):
        number = value
    else:
        raise TypeError(f"costs must be integers or floats, not {type(value).__name__}")
    if not number.is_finite():
        return None
    if number and (number.adjusted() >= _WIDEST or int(number.as_tuple().exponent) < -_WIDEST):
        raise ValueError(f"the digits of a cost must lie between 1e-{_WIDEST} and 1e{_WIDEST}")
    return number


def is_missing_mark(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return value is np.ma.masked or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def indices_of(given: ArrayLike) -> Indices:
    """Whole floats count, as `numpy.loadtxt` gives nothing else."""
    array = np.asarray(given)
    if array.dtype.hasobject:
        array = np.array(array.tolist())
    is_whole = array.dtype.kind in "iu" or (array.dtype.kind == "f" and (array == np.floor(array)).all())
    if array.ndim != 1 or (len(array) and not (is_whole and array.min() >= 0 and float(array.max()) < MOST_MEMBERS)):
        raise ValueError(f"the ends of the pairs must be a list of integers from 0 to {MOST_MEMBERS - 1}")
    return array.astype(np.int32)


def size_of(given: object) -> Size:
    if isinstance(given, str) and given in ("most", "any"):
        return "most" if given == "most" else "any"
    if isinstance(given, numbers.Real) and 0 <= (count := float(given)) <= MOST_MEMBERS and count.is_integer():
        return int(count)
    raise ValueError('size must be "most", "any" or a count')
