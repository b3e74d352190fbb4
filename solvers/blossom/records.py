"""Arrays of records, for searches that jump from node to node and read several facts about each.

A record's layout is a class of annotated fields, which is never instantiated. Kernels write `nodes[v].mate`, and
Python takes a whole column with `nodes["mate"]`.
"""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, cast, get_type_hints, overload

import numba
import numpy as np
from numba import types
from numpy.typing import NDArray

from solvers.kernels import compiling
from solvers.kernels.compiling import Function

Value = Annotated[int, np.int64]
Index = Annotated[int, np.int32]
Sign = Annotated[int, np.int8]
Flag = Annotated[bool, np.bool_]

Record = TypeVar("Record")


class Records(Protocol[Record]):
    @overload
    def __getitem__(self, key: int) -> Record: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    def __setitem__(self, key: int, record: Record) -> None: ...
    def __len__(self) -> int: ...


@cache
def _dtype(layout: type) -> np.dtype[np.void]:
    fields = get_type_hints(layout, include_extras=True)
    return np.dtype([(name, field.__metadata__[0]) for name, field in fields.items()], align=True)


def records(layout: type[Record], length: int) -> Records[Record]:
    """So many records, with every field zero."""
    return cast(Records[Record], np.zeros(length, _dtype(cast(type, layout))))


def _widening(decorator: Callable[[Any], Any], function: Function) -> Function:
    """Takes every integer argument as an int64. Numba would compile anew for each width of field and each constant."""
    compiled = decorator(function)
    template = compiled.get_call_template
    compiled.get_call_template = lambda arguments, keywords: template(
        tuple(types.int64 if isinstance(kind, types.Integer) else kind for kind in arguments), keywords
    )
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """`compiling.step`, compiled once whichever integer fields it is given."""
    return _widening(compiling.step, function)


def inlined(function: Function) -> Function:
    """`compiling.inlined`, compiled once whichever integer fields it is given."""
    return _widening(compiling.inlined, function)


def pasted(function: Function) -> Function:
    """A step with one caller, compiled only as part of it. On its own, all that it calls would be optimised again."""
    return cast(Function, numba.njit(function, inline="always"))
