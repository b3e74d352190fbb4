"""The rules that span several members: quotas, and those who go together."""

from typing import Annotated, Literal, Required

from pydantic import with_config
from typing_extensions import TypedDict

from service.schemas.fields import IdList, OwnId, about
from service.schemas.validation import CLOSED, NUMBERS_IN_PIECES
from service.schemas.values import Charge, Number

Tags = Annotated[IdList | None, about("Only those with at least one of these tags.")]
_EACH = about("One such rule for each of those members.")
_COUNTS = about("The default is `assignments`. `tags` is how many of the listed tags occur, and needs `each`.")


@with_config(CLOSED)
class AnyQuota(TypedDict, total=False):
    id: Required[OwnId]
    min: Annotated[Number | None, about("The least that it may count. The default is 0, or none with `weights`.")]
    max: Annotated[Number | None, about("The most that it may count. The default is no limit.")]
    weights: Annotated[
        Annotated[dict[str, Number], NUMBERS_IN_PIECES] | None,
        about("What each assignment counts, of either sign, by the id of its task or course."),
    ]
    penalty: Annotated[Charge | None, about("Makes it soft: the charge for each unit outside its range.")]


class Quota(AnyQuota, total=False):
    """Bounds the assignments between some workers and some tasks. A list left out means all."""

    workers: Annotated[IdList | None, about("Left out: all workers.")]
    tasks: Annotated[IdList | None, about("Left out: all tasks.")]
    worker_tags: Tags
    task_tags: Tags
    each: Annotated[Literal["worker", "task"] | None, _EACH]
    counts: Annotated[Literal["assignments", "hours", "tags"] | None, _COUNTS]


class DepartmentQuota(AnyQuota, total=False):
    """Bounds the sections that some professors teach of some courses. A list left out means all."""

    professors: Annotated[IdList | None, about("Left out: all professors.")]
    courses: Annotated[IdList | None, about("Left out: all courses.")]
    professor_tags: Tags
    course_tags: Tags
    each: Annotated[Literal["professor", "course"] | None, _EACH]
    counts: Annotated[Literal["assignments", "credits", "tags"] | None, _COUNTS]


@with_config(CLOSED)
class Together(TypedDict, total=False):
    """One of its two lists."""

    workers: Annotated[IdList | None, about("These get exactly the same tasks.")]
    tasks: Annotated[IdList | None, about("These go to exactly the same workers.")]


@with_config(CLOSED)
class DepartmentTogether(TypedDict, total=False):
    """One of its two lists."""

    professors: Annotated[IdList | None, about("These teach exactly the same courses.")]
    courses: Annotated[IdList | None, about("These go to exactly the same professors.")]
