"""The three kinds of instance. A field that is null counts as left out, except that a null `max` is no limit."""

from typing import Annotated, Any, Literal, Required

from pydantic import with_config
from typing_extensions import TypedDict

from service.schemas.fields import Many, Pair, about
from service.schemas.members import (
    Course,
    CourseDefaults,
    Hours,
    Members,
    Node,
    Professor,
    ProfessorDefaults,
    Task,
    TaskDefaults,
    Worker,
    WorkerDefaults,
)
from service.schemas.quotas import DepartmentQuota, DepartmentTogether, Quota, Together
from service.schemas.validation import CLOSED, COMPOUND, LIST_OR_PLAIN, PLAIN, bulk
from service.schemas.values import Amount, Bottleneck, Charge, Count, Id, Integer, Number, RankOrder, Seconds, Size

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
    "branch-and-price",
]


@with_config(CLOSED)
class Edge(TypedDict, total=False):
    """An allowed pair."""

    worker: Required[Id]
    task: Required[Id]
    cost: Annotated[Number | None, about("Zero and negatives are ordinary costs.")]
    max: Annotated[Count | None, about("How often the pair may be used; null is no limit. Left out: `pair_max`.")]
    hours: Hours


ShortEdge = tuple[Id, Id] | tuple[Id, Id, Number]
MatrixField = Annotated[Any, bulk("matrix", list[list[Number | None]])]
RankCosts = Annotated[Annotated[RankOrder, PLAIN] | Annotated[Many[Number], COMPOUND], LIST_OR_PLAIN]
_FAIR = about("Make the worst total of any such member's costs as good as possible, and only then the objective.")
_EVEN = about("Share the assignments among them as evenly as possible, and only then make the objective best.")
Maximize = Annotated[bool | None, about("The default is false, or true if no pair has a cost.")]


@with_config(CLOSED)
class Options(TypedDict, total=False):
    size: Annotated[Size | None, about("`most` (default): as many as possible, then the best. `any`: just the best.")]
    pinned: Annotated[Many[Pair] | None, about("Pairs that are used at least once.")]
    forbidden: Annotated[Many[Pair] | None, about("Pairs that are never used.")]
    algorithm: Annotated[Algorithm | None, about("The default, `auto`, picks the fastest that can solve the instance.")]
    bottleneck: Annotated[
        Bottleneck | None,
        about(
            "Make the worst assignment as good as possible, and only then the total. `cost`: by the costs as written."
        ),
    ]
    default_cost: Annotated[Number | None, about("Allows every pair that the edges or lists leave out, at this cost.")]
    max_pair_cost: Annotated[Number | None, about("Pairs that cost more are forbidden.")]
    min_pair_cost: Annotated[Number | None, about("Pairs that cost less are forbidden.")]
    seed: Annotated[Integer | None, about("Draws lots among equally good plans. The same seed gives the same plan.")]
    time_limit: Annotated[Seconds | None, about("Seconds, waiting included. The default is 30.")]


class TwoSides(Options, total=False):
    previous: Annotated[Many[Pair] | None, about("The last plan. Ids that no longer exist are ignored.")]
    change_penalty: Annotated[Charge | None, about("The charge for each assignment outside `previous`.")]
    rank_costs: Annotated[
        RankCosts | None,
        about("Of rank 1, 2, ...; the last repeats. `greedy`: the most first choices. `generous`: the fewest last."),
    ]
    pair_max: Annotated[Count | None, about("How often a pair may be used, where it does not say; null is no limit.")]
    compact: Annotated[bool | None, about("List a pair that is used many times once, with its `count`.")]
    max_gap: Annotated[Amount | None, about("A search may stop within this share of its bound. The default is 0.")]


PointsField = Annotated[Any, bulk("matrix", list[list[Number]])]


@with_config(CLOSED)
class FromPoints(TypedDict, total=False):
    metric: Annotated[
        Literal["euclidean", "sqeuclidean", "manhattan", "cosine", "haversine"] | None,
        about("How points give costs. The default is `euclidean`. `haversine`: [latitude, longitude] to kilometres."),
    ]
    cost_decimals: Annotated[Integer | None, about("The places of the points' costs. The default keeps 12 digits.")]


class WorkerTaskInstance(TwoSides, FromPoints, total=False):
    """Workers and tasks. The allowed pairs come in `costs`, `edges` or the workers' lists; with none, all are."""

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
    worker_points: Annotated[PointsField | None, about("In place of `costs`: a row of coordinates for each worker.")]
    task_points: Annotated[PointsField | None, about("A row of coordinates for each task.")]
    worker_defaults: WorkerDefaults | None
    task_defaults: TaskDefaults | None
    quotas: Annotated[Many[Quota] | None, about("Bounds on the assignments between sets.")]
    hours: Annotated[MatrixField | None, about("Each pair's own, shaped like `costs`. A null leaves it to the task.")]
    together: Annotated[Many[Together] | None, about("Members whose assignments are the same.")]
    even: Annotated[Literal["workers", "tasks"] | None, _EVEN]
    fair: Annotated[Literal["workers", "tasks"] | None, _FAIR]
    maximize: Maximize


class ProfessorCourseInstance(TwoSides, total=False):
    """A worker-task instance in a department's words."""

    professors: Required[Annotated[Members[Professor], about("Everyone who may teach.")]]
    courses: Annotated[Members[Course] | None, about("Left out: those that the professors name.")]
    professor_defaults: ProfessorDefaults | None
    course_defaults: CourseDefaults | None
    quotas: Annotated[Many[DepartmentQuota] | None, about("Bounds on the sections between sets.")]
    together: Annotated[Many[DepartmentTogether] | None, about("Members whose assignments are the same.")]
    credits: Annotated[MatrixField | None, about("Each pair's own: a row for each professor. A null is the course's.")]
    even: Annotated[Literal["professors", "courses"] | None, _EVEN]
    fair: Annotated[Literal["professors", "courses"] | None, _FAIR]


class PairingInstance(Options, FromPoints, total=False):
    """Pairs inside one pool. The allowed pairs come in `edges` or in `costs`; with neither, all are."""

    nodes: Required[Annotated[Members[Node], about("Everyone in the pool.")]]
    costs: Annotated[MatrixField | None, about("Symmetric. A null forbids the pair, and the diagonal is ignored.")]
    points: Annotated[PointsField | None, about("In place of `costs`: a row of coordinates for each node.")]
    edges: Annotated[
        Annotated[Any, bulk("edges", list[ShortEdge])] | None,
        about("The allowed pairs, in either order. No loops."),
    ]
    maximize: Maximize
