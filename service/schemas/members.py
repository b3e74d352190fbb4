"""Workers, tasks, professors, courses and nodes. Every field but `id` may also stand in their defaults."""

from typing import Annotated, Any, Literal, Required

from pydantic import WithJsonSchema, with_config
from typing_extensions import TypedDict

from service.schemas.fields import IdList, Item, Many, OwnId, about
from service.schemas.validation import CLOSED, COMPOUND, IDS_IN_PIECES, LIST_OR_PLAIN, OBJECT_OR_PLAIN, PLAIN
from service.schemas.values import Amount, Charge, Count, Factor, Id, Limit, Number, Repeats

Day = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
Moment = Annotated[Any, WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string"}]})]
Members = Annotated[list[Annotated[Annotated[Id, PLAIN] | Annotated[Item, COMPOUND], OBJECT_OR_PLAIN]], IDS_IN_PIECES]
Tie = Annotated[Annotated[Id, PLAIN] | Annotated[IdList, COMPOUND], LIST_OR_PLAIN]

Priority = Annotated[Number | None, about("A reward for each of its assignments.")]
LoadCosts = Annotated[
    Many[Number] | None, about("The extra cost of the 1st, 2nd, ... assignment. Never decreasing; the last repeats.")
]
Minimum = Annotated[Count | None, about("The least number of assignments. The default is 0.")]
Maximum = Annotated[
    Limit | None,
    about("The most assignments; null is no limit. Left out: 1, or a minimum if larger, or no limit beside hours."),
]
Hours = Annotated[Amount | None, about("What one assignment counts towards `min_hours` and `max_hours`.")]


@with_config(CLOSED)
class Interval(TypedDict, total=False):
    """From `start` up to `end`: two numbers, two ISO 8601 date-times or, with `days`, two times such as "09:30"."""

    days: Annotated[Many[Day] | None, about("Every week. An `end` that is not after `start` is on the next day.")]
    start: Required[Moment]
    end: Required[Moment]


@with_config(CLOSED)
class AnyMember(TypedDict, total=False):
    priority: Priority
    load_costs: LoadCosts
    tags: Annotated[IdList | None, about("Labels, for quotas and `requires`.")]
    min_if_used: Annotated[Count | None, about("It has no assignment, or at least so many.")]
    use_cost: Annotated[Charge | None, about("Worsens the objective once if it has any assignment.")]


class AnyWorker(AnyMember, total=False):
    preferences: Annotated[
        Annotated[list[Tie], IDS_IN_PIECES] | None,
        about("What it may take, best first; an inner list is a tie. The rank is the position, from 1."),
    ]
    unavailable: Annotated[Members[Interval] | None, about("Slots and intervals in which it can take nothing.")]
    min_rest: Annotated[
        Amount | None, about("The least gap between two assignments: minutes, or the unit of numeric times.")
    ]
    cost_factor: Annotated[Factor | None, about("Multiplies its pairs' costs in the objective.")]
    seats: Annotated[Repeats | None, about("How many places one of its assignments takes. The default is 1.")]


class AnyTask(AnyMember, total=False):
    slot: Annotated[Id | None, about("A label. Nobody gets two assignments in one slot.")]
    times: Annotated[Many[Interval] | None, about("Nobody gets two assignments that overlap.")]
    requires: Annotated[IdList | None, about("Tags that whoever takes it must all have.")]


class WorkerDefaults(AnyWorker, total=False):
    """For each worker that does not state the field itself."""

    min: Minimum
    max: Maximum
    can_do: Annotated[IdList | None, about("Its allowed tasks. Unranked, they come after the worst rank of all.")]
    min_hours: Annotated[Amount | None, about("The least total of its assignments' hours.")]
    max_hours: Annotated[Amount | None, about("The greatest total of its assignments' hours; null is no limit.")]


class Worker(WorkerDefaults, total=False):
    """A worker with rules of its own."""

    id: Required[OwnId]


class TaskDefaults(AnyTask, total=False):
    """For each task that does not state the field itself."""

    min: Minimum
    max: Maximum
    hours: Hours


class Task(TaskDefaults, total=False):
    """A task with rules of its own."""

    id: Required[OwnId]


class ProfessorDefaults(AnyWorker, total=False):
    """For each professor who does not state the field."""

    min_load: Minimum
    max_load: Maximum
    can_teach: Annotated[IdList | None, about("Allowed courses. Unranked, they come after the worst rank of all.")]
    min_credits: Annotated[Amount | None, about("The least total of their sections' credits.")]
    max_credits: Annotated[Amount | None, about("The greatest total of their sections' credits; null is no limit.")]


class Professor(ProfessorDefaults, total=False):
    """A professor and the courses that they may teach."""

    id: Required[OwnId]


class CourseDefaults(AnyTask, total=False):
    """For each course that does not state the field itself."""

    sections: Annotated[Count | None, about("How often it can be taught, also by one professor. The default is 1.")]
    required: Annotated[bool | None, about("Every section must be taught.")]
    credits: Annotated[Amount | None, about("What one section counts towards `min_credits` and `max_credits`.")]


class Course(CourseDefaults, total=False):
    """A course with rules of its own."""

    id: Required[OwnId]


@with_config(CLOSED)
class Node(TypedDict, total=False):
    """A member of the pool with rules of its own."""

    id: Required[OwnId]
    min: Annotated[Count | None, about("1 if it must be paired, else 0.")]
    priority: Priority
