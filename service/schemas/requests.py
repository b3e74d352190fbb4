"""The bodies that wrap instances or stand beside them, and their answers."""

from typing import Annotated, Any, Literal, Required

from pydantic import PlainValidator, with_config
from typing_extensions import TypedDict

from service.schemas.answers import Answer, Assignment, ClaimedAnswer, Problem
from service.schemas.fields import Many, about
from service.schemas.instances import (
    MatrixField,
    PairingInstance,
    ProfessorCourseInstance,
    WorkerTaskInstance,
)
from service.schemas.validation import CLOSED
from service.schemas.values import Id, Integer, Number, Seconds

AnyInstance = ProfessorCourseInstance | PairingInstance | WorkerTaskInstance
"""A generated client takes the first kind whose required fields are there, and the last kind requires none."""

InnerInstance = Annotated[Any, PlainValidator(lambda value: value, json_schema_input_type=AnyInstance)]
"""Passed through, and validated once its kind is known."""


@with_config(CLOSED)
class VerifyRequest(TypedDict):
    """An instance, and an answer to check against it."""

    instance: InnerInstance
    answer: ClaimedAnswer


@with_config(CLOSED)
class BatchRequest(TypedDict, total=False):
    """Instances of any kinds, each solved on its own."""

    instances: Required[list[InnerInstance]]
    time_limit: Annotated[Seconds | None, about("For the whole batch. An item's own limit counts from its own start.")]


@with_config(CLOSED)
class FailedItem(TypedDict):
    """An item of a batch that was refused."""

    status: Literal["error"]
    error: Problem


@with_config(CLOSED)
class BatchAnswer(TypedDict):
    """In the order of the instances."""

    answers: list[Answer | FailedItem]


@with_config(CLOSED)
class DecomposeRequest(TypedDict, total=False):
    """A matrix to write as a lottery over permutations."""

    matrix: Required[Annotated[MatrixField, about("Square and non-negative, with all row and column sums equal.")]]
    seed: Annotated[Integer | None, about("Draws one term by weight. A seed gives the same draw in every release.")]
    workers: Annotated[Many[Id] | None, about("Labels for the rows.")]
    tasks: Annotated[Many[Id] | None, about("Labels for the columns.")]
    time_limit: Seconds | None


@with_config(CLOSED)
class Term(TypedDict, total=False):
    """A permutation and its weight."""

    weight: Required[Number]
    permutation: Required[Annotated[list[int], about("Each row's column.")]]
    assignments: Annotated[list[Assignment], about("The same in labels, if any were given.")]


@with_config(CLOSED)
class Decomposition(TypedDict, total=False):
    """Heaviest first."""

    terms: Required[list[Term]]
    residual: Required[Annotated[Number, about("The largest absolute entry of the matrix minus the terms' sum.")]]
    draw: Annotated[int, about("With a seed: the index of the term drawn.")]
    warnings: Required[list[str]]


@with_config(CLOSED)
class Health(TypedDict):
    """The process answers."""

    status: Literal["ok", "ready"]
