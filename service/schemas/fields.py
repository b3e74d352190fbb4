"""The shapes that several schemas share."""

from typing import Annotated, Any, TypeVar

from pydantic import Field, PlainValidator, with_config
from typing_extensions import TypedDict

from service.schemas.validation import IDS_IN_PIECES, IN_PIECES, OPEN
from service.schemas.values import Id, described, read_id

Item = TypeVar("Item")
Many = Annotated[list[Item], IN_PIECES]
IdList = Annotated[list[Id], IDS_IN_PIECES]

_ENDS = (("worker", "task"), ("professor", "course"), ("a", "b"))


def about(description: str) -> Any:
    return Field(description=description)


@with_config(OPEN)
class Ends(TypedDict, total=False):
    """A pair as an answer writes it: `worker` and `task`, `professor` and `course`, or `a` and `b`."""

    worker: Id
    task: Id
    professor: Id
    course: Id
    a: Id
    b: Id


def _read_pair(value: object) -> tuple[str | int, str | int]:
    if isinstance(value, list) and len(value) == 2:
        return read_id(value[0]), read_id(value[1])
    for left, right in _ENDS:
        if isinstance(value, dict) and left in value and right in value:
            return read_id(value[left]), read_id(value[right])
    found = f"a list of {len(value)}" if isinstance(value, list) else described(value)
    found += " that lacks an end" if isinstance(value, dict) else ""
    raise ValueError(f"A pair is a list of two ids, or an assignment as an answer writes it, not {found}.")


Pair = Annotated[tuple[str | int, str | int], PlainValidator(_read_pair, json_schema_input_type=tuple[Id, Id] | Ends)]
OwnId = Annotated[Id, about('A string or an integer. 1 and "1" are the same id.')]
