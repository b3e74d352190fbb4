"""Answers questions about an instance. All are read before anything is solved, so a bad one costs nothing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from service.answers.answer import answer_of
from service.answers.reading import counts_in, ends_of, read_plan
from service.explaining import closest_plan, force_or_ban, next_best, one_more, score, who_is_assigned, why_unassigned
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.document import decode
from service.formats.json.writing import dumps
from service.instances.building import read_inner_instance
from service.instances.instance import Instance
from service.runtime.errors import ApiError, Place, enforce, invalid, pointer
from service.runtime.work import Work
from service.schemas import explain as schemas
from service.schemas.validation import validate
from solvers.analysis.variants import UnprovedError
from solvers.model.solution import Plan

_COPIES_OF_AN_ANSWER = 3
_NOT_IN_TIME = "This question could not be answered in time. Ask it alone, or raise the time_limit."


class _Kind(NamedTuple):
    schema: Any
    answer: Callable[[Any, Inquiry], Reply]  # takes what `read` returns
    read: Callable[[Any, Inquiry], object] = lambda question, inquiry: question
    refusal_in_a_pool: str = ""


_KINDS: dict[schemas.Ask, _Kind] = {
    "why_unassigned": _Kind(schemas.WhyUnassigned, why_unassigned.answer, why_unassigned.read),
    "force": _Kind(schemas.ForceOrBan, force_or_ban.force, force_or_ban.read),
    "ban": _Kind(schemas.ForceOrBan, force_or_ban.ban, force_or_ban.read),
    "one_more": _Kind(schemas.OneMore, one_more.answer, one_more.read, one_more.REFUSAL_IN_A_POOL),
    "score": _Kind(schemas.Score, score.answer, score.read),
    "who_is_assigned": _Kind(schemas.WhoIsAssigned, who_is_assigned.answer),
    "closest_plan": _Kind(schemas.ClosestPlan, closest_plan.answer),
    "next_best": _Kind(schemas.NextBest, next_best.answer),
}


def explain(work: Work) -> bytes:
    request = validate(schemas.ExplainRequest, decode(work, depth=2), work.clock.stop)
    inquiry = Inquiry(read_inner_instance(request["instance"], work, "instance"), request["instance"], work)
    pending = [_read(question, index, inquiry) for index, question in enumerate(request["questions"])]
    if (plan := request.get("plan")) is not None:
        inquiry.own_plan = _own_plan(plan, inquiry.original)
    if pending:
        inquiry.expect_questions()
    work.record.lap("parse")

    pieces: list[bytes] = []
    length = 0
    for answer in (lambda: answer_of(inquiry.original, inquiry.outcome, work.budget), *pending):
        work.clock.stop.check()
        inquiry.start_question(len(pending) + 1 - len(pieces))
        pieces.append(dumps(answer()))
        length += len(pieces[-1])
        enforce(work.budget.settings, "max_answer_bytes", length, "The answers need {} bytes or more")
        work.budget.reserve(_COPIES_OF_AN_ANSWER * len(pieces[-1]))
        work.record.lap("render")
    return b'{"base":%b,"answers":[%b]}' % (pieces[0], b",".join(pieces[1:]))


def _own_plan(assignments: Sequence[Mapping[str, Any]], instance: Instance) -> Plan:
    plan, strays = read_plan(instance, ends_of(instance, assignments, ("plan",)), ("plan",), counts_in(assignments))
    if strays:
        raise invalid(("plan", int(strays[0]["pointer"].rpartition("/")[2])), strays[0]["message"], strays[0]["code"])
    return plan


def _read(document: object, index: int, inquiry: Inquiry) -> Callable[[], Reply]:
    """The function that answers the question. The answer repeats it, apart from a whole plan."""
    place = ("questions", index)
    with _refusing_at(place):
        kind = _KINDS[validate(schemas.AnyQuestion, document, inquiry.work.clock.stop)["ask"]]
        if kind.refusal_in_a_pool and inquiry.instance.problem.pool:
            raise invalid(("ask",), kind.refusal_in_a_pool)
        question = validate(kind.schema, document, inquiry.work.clock.stop)
        subject = kind.read(question, inquiry)
    repeated = {"ask": question["ask"]} | {key: value for key, value in question.items() if key != "assignments"}

    def answer() -> Reply:
        try:
            with _refusing_at(place):
                reply = repeated | kind.answer(subject, inquiry)
        except UnprovedError:
            return repeated | {"answered": False, "sentence": _NOT_IN_TIME}
        for violation in reply.get("violations", ()):
            if "pointer" in violation:
                violation["pointer"] = pointer(place) + violation["pointer"]
        return reply

    return answer


@contextmanager
def _refusing_at(place: Place) -> Iterator[None]:
    """Inside, places count from the question."""
    try:
        yield
    except ApiError as error:
        if error.code == "invalid_instance":
            error.code = "invalid_question"
        raise error.under(*place) from None
