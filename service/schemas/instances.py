"""The three kinds of instance. A field that is null counts as left out, except that a null `max` is no limit."""

from typing import Annotated, Any, Literal, Required, TypeVar

from pydantic import Field, PlainValidator, with_config
from typing_extensions import TypedDict

from service.schemas.validation import (
    CLOSED,
    COMPOUND,
    IDS_IN_PIECES,
    IN_PIECES,
    LIST_OR_PLAIN,
    OBJECT_OR_PLAIN,
    PLAIN,
    bulk,
)
from service.schemas.values import Charge, Count, Id, Limit, Number, Seconds, Size, described, read_id

Item = TypeVar("Item")
Many = Annotated[list[Item], IN_PIECES]
IdList = Annotated[list[Id], IDS_IN_PIECES]
Members = Annotated[list[Annotated[Annotated[Id, PLAIN] | Annotated[Item, COMPOUND], OBJECT_OR_PLAIN]], IDS_IN_PIECES]
Tie = Annotated[Annotated[Id, PLAIN] | Annotated[IdList, COMPOUND], LIST_OR_PLAIN]
Algorithm = Literal[
    "auto",
    "push-relabel",
    "hopcroft-karp",
    "augmenting-path",
    "min-degree",
    "matroid-greedy",
    "hungarian",
    "flow",
    "blossom",
]


def about(description: str) -> Any:
    return Field(description=description)


def _read_pair(value: object) -> tuple[str | int, str | int]:
    if not isinstance(value, list) or len(value) != 2:
        found = f"a list of {len(value)}" if isinstance(value, list) else described(value)
        raise ValueError(f"A pair is a list of two ids, not {found}.")
    return read_id(value[0]), read_id(value[1])


@with_config(CLOSED)
class Edge(TypedDict, total=False):
    """An allowed pair."""

    worker: Required[Id]
    task: Required[Id]
    cost: Annotated[Number | None, about("Zero and negatives are ordinary costs.")]
    max: Annotated[Count, about("How often the pair may be used. The default is 1.")]


Pair = Annotated[tuple[str | int, str | int], PlainValidator(_read_pair, json_schema_input_type=tuple[Id, Id])]
ShortEdge = tuple[Id, Id] | tuple[Id, Id, Number]
MatrixField = Annotated[Any, bulk("matrix", list[list[Number | None]])]
OwnId = Annotated[Id, about('A string or an integer. 1 and "1" are the same id.')]
Priority = Annotated[Number | None, about("A reward for each of its assignments.")]
LoadCosts = Annotated[
    Many[Number] | None, about("The extra cost of the 1st, 2nd, ... assignment. Never decreasing; the last repeats.")
]
Minimum = Annotated[Count | None, about("The least number of assignments. The default is 0.")]
Maximum = Annotated[
    Limit | None, about("The most assignments; null is no limit. Left out: 1, or the minimum if larger.")
]
Slot = Annotated[Id | None, about("A label. Nobody gets two assignments in one slot.")]
Maximize = Annotated[bool | None, about("The default is false, or true if no pair has a cost.")]


@with_config(CLOSED)
class TaskDefaults(TypedDict, total=False):
    """For each task that does not state the field itself."""

    min: Minimum
    max: Maximum


class WorkerDefaults(TaskDefaults, total=False):
    """For each worker that does not state the field itself."""

    load_costs: LoadCosts


class Worker(WorkerDefaults, total=False):
    """A worker with rules of its own."""

    id: Required[OwnId]
    priority: Priority
    can_do: Annotated[IdList | None, about("Its allowed tasks, if there are no `costs` or `edges`.")]


class Task(TaskDefaults, total=False):
    """A task with rules of its own."""

    id: Required[OwnId]
    priority: Priority
    slot: Slot


@with_config(CLOSED)
class QuotaRange(TypedDict, total=False):
    id: Required[OwnId]
    min: Minimum
    max: Annotated[Limit | None, about("The most assignments. The default is no limit.")]


class Quota(QuotaRange, total=False):
    """Bounds the assignments between some workers and some tasks. A list left out means all."""

    workers: Annotated[IdList | None, about("Left out: all workers.")]
    tasks: Annotated[IdList | None, about("Left out: all tasks.")]


@with_config(CLOSED)
class Options(TypedDict, total=False):
    size: Annotated[Size | None, about("`most` (default): as many as possible, then the best. `any`: just the best.")]
    pinned: Annotated[Many[Pair] | None, about("Pairs that are used at least once.")]
    forbidden: Annotated[Many[Pair] | None, about("Pairs that are never used.")]
    algorithm: Annotated[Algorithm | None, about("The default, `auto`, picks the fastest that can solve the instance.")]
    bottleneck: Annotated[bool | None, about("Make the worst assignment as good as possible, and only then the total.")]
    time_limit: Annotated[Seconds | None, about("Seconds, waiting included. The default is 30.")]


class Replanning(Options, total=False):
    previous: Annotated[Many[Pair] | None, about("The last plan. Ids that no longer exist are ignored.")]
    change_penalty: Annotated[Charge | None, about("The charge for each assignment outside `previous`.")]


class WorkerTaskInstance(Replanning, total=False):
    """Workers and tasks. The allowed pairs come in exactly one of `costs`, `edges` and the workers' `can_do`."""

    workers: Annotated[
        Members[Worker] | None, about("Left out: the row numbers from 0, or the ids that the pairs name.")
    ]
    tasks: Annotated[
        Members[Task] | None, about("Left out: the column numbers from 0, or the ids that the pairs name.")
    ]
    costs: Annotated[MatrixField | None, about("A row for each worker. A null forbids the pair.")]
    edges: Annotated[
        Annotated[Any, bulk("edges", list[ShortEdge | Edge])] | None,
        about("The allowed pairs. All have a cost or none does."),
    ]
    worker_defaults: WorkerDefaults | None
    task_defaults: TaskDefaults | None
    quotas: Annotated[Many[Quota] | None, about("Bounds on the assignments between sets.")]
    maximize: Maximize


@with_config(CLOSED)
class ProfessorDefaults(TypedDict, total=False):
    """For each professor who does not state the field."""

    min_load: Minimum
    max_load: Maximum
    load_costs: LoadCosts


class Professor(ProfessorDefaults, total=False):
    """A professor and the courses that they may teach."""

    id: Required[OwnId]
    preferences: Annotated[
        Annotated[list[Tie], IDS_IN_PIECES] | None,
        about("Allowed courses, best first; an inner list is a tie. The rank is the position, from 1."),
    ]
    can_teach: Annotated[IdList | None, about("Allowed courses. Unranked, they come after the worst rank of all.")]
    unavailable: Annotated[IdList | None, about("Slots whose courses this professor cannot take.")]
    priority: Priority


@with_config(CLOSED)
class CourseDefaults(TypedDict, total=False):
    """For each course that does not state the field itself."""

    sections: Annotated[Count | None, about("How often it can be taught, also by one professor. The default is 1.")]
    required: Annotated[bool | None, about("Every section must be taught.")]


class Course(CourseDefaults, total=False):
    """A course with rules of its own."""

    id: Required[OwnId]
    priority: Priority
    slot: Slot


class DepartmentQuota(QuotaRange, total=False):
    """Bounds the sections that some professors teach of some courses. A list left out means all."""

    professors: Annotated[IdList | None, about("Left out: all professors.")]
    courses: Annotated[IdList | None, about("Left out: all courses.")]


class ProfessorCourseInstance(Replanning, total=False):
    """A worker-task instance in a department's words."""

    professors: Required[Annotated[Members[Professor], about("Everyone who may teach.")]]
    courses: Annotated[Members[Course] | None, about("Left out: those that the professors name.")]
    professor_defaults: ProfessorDefaults | None
    course_defaults: CourseDefaults | None
    quotas: Annotated[Many[DepartmentQuota] | None, about("Bounds on the sections between sets.")]


@with_config(CLOSED)
class Node(TypedDict, total=False):
    """A member of the pool with rules of its own."""

    id: Required[OwnId]
    min: Annotated[Count | None, about("1 if it must be paired, else 0.")]
    priority: Priority


class PairingInstance(Options, total=False):
    """Pairs inside one pool. The allowed pairs come in `edges` or in `costs`."""

    nodes: Required[Annotated[Members[Node], about("Everyone in the pool.")]]
    costs: Annotated[MatrixField | None, about("Symmetric. A null forbids the pair, and the diagonal is ignored.")]
    edges: Annotated[
        Annotated[Any, bulk("edges", list[ShortEdge])] | None,
        about("The allowed pairs, in either order. No loops."),
    ]
    maximize: Maximize
