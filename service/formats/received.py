"""What every kind of body is read into."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

Labels = Mapping[str, Mapping[str, str]]
"""For each further column of an answer's sheet, by its heading: each id's text, such as a name or an address."""


class Received(NamedTuple):
    document: Any
    warnings: Sequence[str] = ()
    reading: Sequence[str] = ()  # how the body was read, if that took a guess
    labels: tuple[Labels, Labels] = (MappingProxyType({}), MappingProxyType({}))  # of workers, and of tasks
