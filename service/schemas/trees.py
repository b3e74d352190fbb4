"""The parts of a search's proof. These describe them; `service.answers.tree_reading` reads them."""

from typing import Annotated, Any, Required

from pydantic import PlainValidator, with_config
from typing_extensions import TypedDict

from service.schemas.fields import about
from service.schemas.validation import CLOSED
from service.schemas.values import Id, Number, Price


@with_config(CLOSED)
class Indicator(TypedDict, total=False):
    """1 if a member has any assignment, or any that a quota counts under a tag."""

    worker: Id
    task: Id
    professor: Id
    course: Id
    quota: Id
    tag: Id


Variable = tuple[Id, Id] | Indicator


@with_config(CLOSED)
class RuleName(TypedDict, total=False):
    """Names a member, a quota or another rule of the instance."""

    worker: Id
    task: Id
    professor: Id
    course: Id
    quota: Id
    slot: Id
    rule: Annotated[str, about("`hours`, `credits`, `seats` or `min_if_used`; in a tree also `fair` or `size`.")]
    at: Annotated[Number, about("A moment at which a worker can do only one thing.")]
    together: Annotated[int, about("The position of an entry of `together`.")]
    pairs: Annotated[list[list[Id]], about("Two pairs that it makes equal.")]


class RulePrice(RuleName, total=False):
    """The price of each assignment that a rule counts."""

    price: Required[Price]


class TreeRule(RuleName, total=False):
    """A rule of the instance, one that ties an indicator to its pairs, or a sum of the tree's own."""

    at_least_one: Indicator
    at_most_all: Indicator
    link: Indicator
    pair: tuple[Id, Id]
    sum: list[Variable]
    exponent: Annotated[int, about("In `priced`: each of its prices stands for itself times 10 to this power.")]


@with_config(CLOSED)
class Schedule(TypedDict):
    """Some variables, and rules that count no others."""

    variables: list[Variable]
    rules: list[TreeRule]


@with_config(CLOSED)
class Step(TypedDict, total=False):
    """A `split` with its `at`, or one of the three lists of prices."""

    split: Variable | int
    at: int
    bound: list[int]
    empty: list[int]
    tighten: list[int]


def unread(documented_as: Any) -> PlainValidator:
    """A proof can be long, and one that is ill-formed is a failed proof and not a bad request."""
    return PlainValidator(lambda value: value, json_schema_input_type=documented_as)
