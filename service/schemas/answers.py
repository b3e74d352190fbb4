"""Answers: as the service writes them, and as /v1/verify reads them."""

from typing import Annotated, Any, Literal, NotRequired, Required, TypeVar

from pydantic import with_config
from typing_extensions import TypedDict

from service.schemas.fields import Many, about
from service.schemas.instances import Algorithm
from service.schemas.trees import RuleName, RulePrice, Schedule, Step, TreeRule, unread
from service.schemas.validation import CLOSED, IN_PIECES, OPEN
from service.schemas.values import Count, Id, Integer, Price, Repeats

Value = TypeVar("Value")
Status = Literal["optimal", "feasible", "infeasible"]
Table = Annotated[dict[str, Value], IN_PIECES]


@with_config(OPEN)
class Assignment(TypedDict, total=False):
    """Its two ends are `worker` and `task`, `professor` and `course`, or `a` and `b`."""

    worker: Id
    task: Id
    professor: Id
    course: Id
    a: Id
    b: Id
    cost: Annotated[Price | None, about("As written in the request. It is left out if no pair has a cost.")]
    rank: Annotated[Price | None, about("Its position in the worker's preferences, if it is among them.")]
    count: Annotated[Repeats | None, about("With `compact`: how often the pair is used. The default is 1.")]


@with_config(CLOSED)
class SlotPrice(TypedDict, total=False):
    """The price of one worker's, or one professor's, slot."""

    worker: Id
    professor: Id
    slot: Required[Id]
    price: Required[Price]


@with_config(CLOSED)
class OddSet(TypedDict, total=False):
    """Its `nodes` and the earlier entries in `sets`. It counts the pairs inside it: 0 to half its size."""

    nodes: Many[Id] | None
    sets: Many[Count] | None
    price: Required[Price]


@with_config(OPEN)
class Proof(TypedDict, total=False):
    """A price for each rule, where those left out are 0; or, if it has `steps`, the tree of a search."""

    workers: Table[Price] | None
    tasks: Table[Price] | None
    professors: Table[Price] | None
    courses: Table[Price] | None
    nodes: Table[Price] | None
    quotas: Table[Price] | None
    slots: Many[SlotPrice] | None
    rules: Annotated[Many[RulePrice] | None, about("Overlaps, quotas with `each`, and hours that are all equal.")]
    schedules: Annotated[Any, unread(list[Schedule] | None)]
    priced: Annotated[Any, unread(list[TreeRule] | None)]
    steps: Annotated[Any, unread(list[Step] | None)]
    per_square: Annotated[Price | None, about("With `even`, in the objective's proof: the price of a square.")]
    odd_sets: Many[OddSet] | None
    per_pair: Annotated[Price | None, about("The price of the size rule.")]
    threshold: Annotated[Price | None, about("In a bottleneck proof: the worst value in the plan.")]
    bound: Annotated[Price | None, about("What the proof shows.")]
    gap: Annotated[Price | None, about("The distance from what the plan reaches to the bound.")]


@with_config(OPEN)
class Certificate(TypedDict, total=False):
    """The proofs that the instance calls for."""

    size: Annotated[Proof | None, about("No plan is larger: the bound equals the size.")]
    bottleneck: Annotated[Proof | None, about("No plan of this size has only better pairs: the bound is negative.")]
    even: Annotated[Proof | None, about("No plan of this size has a smaller sum of squares than the bound.")]
    fair: Annotated[Proof | None, about("No plan of this size has a better worst total than the bound.")]
    objective: Annotated[Proof | None, about("No plan is better: the bound equals the objective.")]
    infeasible: Annotated[Proof | None, about("No plan exists: the bound is negative.")]


@with_config(CLOSED)
class Unassigned(TypedDict, total=False):
    """Those with no assignment at all, under the keys of the request."""

    workers: list[Id]
    tasks: list[Id]
    professors: list[Id]
    courses: list[Id]
    nodes: list[Id]


class Reference(RuleName, total=False):
    """Names a rule, a pair or the size."""

    node: Id
    a: Id
    b: Id
    size: Literal[True]


class Requirement(Reference, total=False):
    """A rule, with the end of its range that matters."""

    min: Price
    max: Price


class Tally(Requirement, total=False):
    """A rule, and how much of it a plan uses."""

    count: Required[Price]
    paid: Annotated[Price, about("For a soft quota: its penalty times the distance to its range.")]


@with_config(CLOSED)
class Unfilled(TypedDict, total=False):
    """Those with some assignments and a `max` that allows more, under the keys of the request."""

    workers: list[Tally]
    tasks: list[Tally]
    professors: list[Tally]
    courses: list[Tally]


@with_config(CLOSED)
class Blocking(TypedDict, total=False):
    """The whole set of rules that cannot hold together."""

    needs: Required[Annotated[list[Requirement], about("The minimums and pins that ask for too much.")]]
    limits: Required[Annotated[list[Requirement], about("The maximums that stand in their way.")]]
    odd_groups: Annotated[list[list[Id]], about("In a pairing: the groups that cannot pair up among themselves.")]


@with_config(CLOSED)
class Answer(TypedDict, total=False):
    """The best plan with its proofs, or the proof that there is none."""

    status: Required[Annotated[Status, about("`feasible` is a valid plan whose gap could not be closed.")]]
    solver: Required[Annotated[Literal["cardinality", "weighted"], about("`weighted` if anything has a weight.")]]
    algorithm: Required[Annotated[Algorithm, about("The one that ran.")]]
    size: Annotated[int, about("The number of assignments.")]
    objective: Annotated[Price, about("For the cardinality solver, the size.")]
    cost_decimals: Annotated[int, about("With points: the decimal places to which each cost was rounded.")]
    worst: Annotated[Price, about("With `bottleneck`: the worst assignment. With `fair`: the worst total.")]
    assignments: Required[
        Annotated[list[Assignment], about("A pair that is used twice is listed twice, unless `compact`.")]
    ]
    unassigned: Unassigned
    unfilled: Unfilled
    ranks: Annotated[list[int], about("With preferences: how many assignments have rank 1, 2, ...")]
    penalties: Annotated[list[Tally], about("With soft quotas: those that the plan is outside of.")]
    explanation: Annotated[str, about("If infeasible: who blocks what.")]
    blocking: Blocking
    shortfall: Annotated[int, about("If infeasible: by how many assignments the minimums must fall in all.")]
    certificate: Required[Certificate]
    warnings: Required[Annotated[list[str], about("Things that look like slips.")]]
    reading: Annotated[list[str], about("If the body was tables: how each was read.")]


@with_config(OPEN)
class ClaimedAnswer(TypedDict, total=False):
    """An answer from anywhere. Its totals are recomputed, and other fields are ignored."""

    status: str | None
    size: Integer | None
    objective: Price | None
    worst: Price | None
    assignments: Many[Assignment] | None
    certificate: Certificate | None


class Violation(Requirement, total=False):
    """A rule that the plan breaks."""

    code: Required[Literal["unknown_id", "pair_not_allowed", "below_min", "above_max", "pin_not_kept", "not_together"]]
    message: Required[str]
    count: Annotated[Price, about("What the rule counts.")]
    pointer: Annotated[str, about("The assignment, if one is to blame.")]


@with_config(CLOSED)
class Verification(TypedDict):
    """What the checker found."""

    feasible: Annotated[bool, about("The assignments keep every rule.")]
    optimal: Annotated[bool, about("The proofs hold. For an infeasible answer: its proof holds.")]
    exact: Annotated[bool, about("It is optimal with a gap of exactly 0, and not just within the tolerance.")]
    size: int | None
    objective: Annotated[Price | None, about("Recomputed from the assignments.")]
    bound: Annotated[Price | None, about("Recomputed from the prices; null if they bound nothing.")]
    size_bound: Annotated[NotRequired[Price | None], about("With trees: no plan is larger.")]
    worst_bound: Annotated[NotRequired[Price | None], about("With trees: no plan of this size is better balanced.")]
    violations: Annotated[list[Violation], about("The first hundred of each kind.")]
    proof_faults: Annotated[list[str], about("Why the certificate does not prove the answer.")]
    warnings: list[str]


@with_config(CLOSED)
class ErrorPlace(TypedDict):
    """One thing that is wrong with a request."""

    pointer: Annotated[str, about("A JSON pointer into the body.")]
    message: str


@with_config(CLOSED)
class Problem(TypedDict, total=False):
    """A refusal, by RFC 9457."""

    type: Required[str]
    title: Required[str]
    status: Required[int]
    code: Required[Annotated[str, about("Stable: programs may rely on it.")]]
    detail: Required[str]
    errors: Required[list[ErrorPlace]]
    line: int
    column: int
    position: Annotated[int, about("Of a syntax error, in bytes of UTF-8.")]
    setting: Annotated[str, about("The environment variable that sets the limit.")]
    limit: int
    algorithms: Annotated[list[str], about("Those that can solve the instance.")]
