"""What a format may leave in a document besides plain values, for validation to act on."""

from dataclasses import dataclass
from typing import Literal

from service.runtime.errors import ApiError

BulkKind = Literal["matrix", "edges"]


@dataclass
class Scanned:
    """Stands in a document for a bulk array. Validation takes its content, or raises its refusal."""

    content: object = None
    refusal: ApiError | None = None


@dataclass
class RepeatedKey:
    """Stands for an object that has this key twice. Validation refuses it, and so names its place."""

    key: str
