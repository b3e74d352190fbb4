"""The questions of /v1/explain, and their answers. `ask` tells the kinds apart on both sides."""

from typing import Annotated, Any, Literal, NotRequired, Required

from pydantic import Field, PlainValidator, WithJsonSchema, with_config
from typing_extensions import TypedDict

from service.schemas.answers import Answer, Assignment, Blocking, Reference, Unassigned, Violation
from service.schemas.fields import Many, Pair, about
from service.schemas.requests import InnerInstance
from service.schemas.validation import CLOSED, OPEN
from service.schemas.values import Id, Price, read_integer
from solvers.model.problem import LARGEST_COUNT

MOST_QUESTIONS = 100
MOST_PLANS = 100

Ask = Literal["why_unassigned", "force", "ban", "one_more", "score", "who_is_assigned", "closest_plan", "next_best"]


def _read_plan_count(value: object) -> int:
    if not 1 <= (count := read_integer(value)) <= MOST_PLANS:
        raise ValueError(f"Ask for 1 to {MOST_PLANS} plans.")
    return count


PlanCount = Annotated[
    int, PlainValidator(_read_plan_count), WithJsonSchema({"type": "integer", "minimum": 1, "maximum": MOST_PLANS})
]


def _read_rise(value: object) -> int:
    if not 1 <= (rise := read_integer(value)) <= LARGEST_COUNT:
        raise ValueError(f"A maximum can rise by 1 to {LARGEST_COUNT:,}.")
    return rise


Rise = Annotated[
    int, PlainValidator(_read_rise), WithJsonSchema({"type": "integer", "minimum": 1, "maximum": LARGEST_COUNT})
]


@with_config(OPEN)
class AnyQuestion(TypedDict):
    ask: Ask


@with_config(CLOSED)
class OneMember(TypedDict, total=False):
    worker: Id
    task: Id
    professor: Id
    course: Id


class WhyUnassigned(OneMember, total=False):
    """Why is this member left out? Name exactly one, in the instance's words."""

    ask: Required[Literal["why_unassigned"]]
    node: Id


@with_config(CLOSED)
class ForceOrBan(TypedDict):
    """What if this pair had to be used, or could not be? A ban overrides a pin."""

    ask: Literal["force", "ban"]
    pair: Pair


class OneMore(OneMember, total=False):
    """What if this maximum were one higher? Name exactly one member or quota."""

    ask: Required[Literal["one_more"]]
    quota: Id
    by: Annotated[Rise | None, about("How much higher. The default is 1.")]


@with_config(CLOSED)
class Score(TypedDict):
    """How good is this plan, and what turns it into a best one?"""

    ask: Literal["score"]
    assignments: Many[Assignment]


@with_config(CLOSED)
class WhoIsAssigned(TypedDict):
    """Who is assigned in every largest plan, in some, or in none? Costs and `size` play no part."""

    ask: Literal["who_is_assigned"]


@with_config(CLOSED)
class ClosestPlan(TypedDict):
    """What is the least that must give way for a plan to exist?"""

    ask: Literal["closest_plan"]


@with_config(CLOSED)
class NextBest(TypedDict, total=False):
    """Which plans come after the best one?"""

    ask: Required[Literal["next_best"]]
    count: Annotated[PlanCount | None, about("The default is 1.")]


Question = WhyUnassigned | ForceOrBan | OneMore | Score | WhoIsAssigned | ClosestPlan | NextBest
InnerQuestion = Annotated[Any, PlainValidator(lambda value: value, json_schema_input_type=Question)]
"""Passed through, and validated once its kind is known."""


@with_config(CLOSED)
class ExplainRequest(TypedDict):
    """An instance, and questions about it. The instance's `time_limit` covers them all."""

    instance: InnerInstance
    questions: Annotated[list[InnerQuestion], Field(max_length=MOST_QUESTIONS)]
    plan: NotRequired[
        Annotated[Many[Assignment] | None, about("Becomes the base, if it is valid and as good as the solver's plan.")]
    ]


@with_config(CLOSED)
class Members(Unassigned):
    """Some members, under the keys of the request."""


@with_config(CLOSED)
class Moves(TypedDict):
    """What turns one plan into another. A pair is listed once for each use."""

    remove: list[Assignment]
    add: list[Assignment]


@with_config(CLOSED)
class Alternative(TypedDict, total=False):
    """Another plan, as a change to the one that it is compared with; or the reason why there is none."""

    status: Required[Literal["optimal", "feasible", "infeasible"]]
    size: int
    objective: Price
    worst: Annotated[Price, about("With `bottleneck`: the worst value among the assignments.")]
    size_change: Annotated[int, about("This plan's less the other's. Left out if there is no other.")]
    objective_change: Annotated[Price, about("Likewise. Whether more is better depends on `maximize`.")]
    moves: Moves
    fewest_moves: Annotated[bool, about("True if it is proved that no equally good plan takes fewer moves.")]
    explanation: Annotated[str, about("If infeasible: who blocks what.")]
    blocking: Blocking
    shortfall: Annotated[int, about("As in an infeasible answer.")]


@with_config(CLOSED)
class Worded(TypedDict):
    sentence: Annotated[str, about("The answer in plain words, for people. Its wording may change.")]


Reason = Literal[
    "assigned",
    "nobody_eligible",
    "too_few_places",
    "others_preferred",
    "too_costly",
    "equally_good",
    "ruled_out",
    "infeasible",
]


class WhyUnassignedAnswer(WhyUnassigned, Worded, total=False):
    """The reason, the rivals and the price."""

    reason: Required[Reason]
    group: Annotated[Members, about("Those who cannot all be served, the one asked about among them.")]
    places: Annotated[Members, about("The members that the group competes for.")]
    blocking: Annotated[Blocking, about("The same contest in full: with counts, quotas, slots and pins.")]
    if_assigned: Annotated[Alternative, about("The best plan that does assign it.")]


class ForceOrBanAnswer(ForceOrBan, Worded):
    """The best plan with the pair, or without it."""

    then: Alternative


class OneMoreAnswer(OneMore, Worded):
    """The best plan with the higher maximum."""

    max: Annotated[Price | None, about("The new maximum; null if there was no limit.")]
    field: Annotated[str, about("The field that was raised, such as `max_load` or `max_credits`.")]
    then: Alternative


class ScoreAnswer(Worded, total=False):
    """The plan's own figures, and its distance from the best."""

    ask: Required[Literal["score"]]
    feasible: Required[Annotated[bool, about("It keeps every rule.")]]
    optimal: Required[Annotated[bool, about("It keeps every rule, and is as good as the base plan.")]]
    size: Required[Annotated[int, about("Assignments that are not allowed pairs count for nothing.")]]
    objective: Required[Price]
    worst: Price
    violations: Required[Annotated[list[Violation], about("The first hundred of each kind.")]]
    best: Required[Annotated[Alternative, about("The nearest best plan, compared with this one.")]]


class WhoIsAssignedAnswer(WhoIsAssigned, Worded, total=False):
    """Each member is in one of the three lists. There are none if no plan exists."""

    size: Annotated[int, about("Of the largest plans.")]
    always: Members
    sometimes: Members
    never: Members


class Concession(Reference, total=False):
    """A minimum that is lowered: of a member, its hours, a quota, a pinned pair or the size."""

    min: Required[Annotated[Price, about("As the instance has it.")]]
    lowered_to: Required[Price]


class ClosestPlanAnswer(ClosestPlan, Worded, total=False):
    """Maximums always hold. If they alone allow no plan, there is only the sentence."""

    units: Annotated[Price, about("The fewest units of minimums that must give way; 0 if the instance has a plan.")]
    give_way: list[Concession]
    plan: Annotated[Answer, about("The proved answer to the instance with those minimums lowered.")]


class NextBestAnswer(NextBest, Worded):
    """Distinct plans, best first."""

    plans: Annotated[list[Alternative], about("Fewer than asked for only if there are no more.")]
    answered: NotRequired[Annotated[Literal[False], about("Time ran out, and these are only the first few.")]]


class Unanswered(OneMember, Worded, total=False):
    """A question whose searches did not end in time. It is repeated, as in every answer."""

    ask: Required[Ask]
    answered: Required[Literal[False]]
    node: Id
    quota: Id
    pair: Pair
    by: int | None
    count: int | None


@with_config(CLOSED)
class Explanation(TypedDict):
    """One answer for each question, in order."""

    base: Annotated[Answer, about("What /v1/solve answers. Changes and moves start from this plan.")]
    answers: list[
        WhyUnassignedAnswer
        | ForceOrBanAnswer
        | OneMoreAnswer
        | ScoreAnswer
        | WhoIsAssignedAnswer
        | ClosestPlanAnswer
        | NextBestAnswer
        | Unanswered
    ]
