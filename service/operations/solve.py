"""Solves one instance: read, solve, check, write."""

from service.answers.answer import answer_of
from service.answers.outcome import outcome_of
from service.formats.bodies import receive
from service.formats.json.writing import dumps
from service.instances.building import read_instance
from service.instances.instance import Instance
from service.instances.words import Kind
from service.runtime.work import Work


def solve(work: Work, kind: Kind | None = None) -> bytes:
    return answer_to(read_instance(receive(work, kind).document, work, kind), work)


def answer_to(instance: Instance, work: Work) -> bytes:
    work.record.lap("parse")
    answer = dumps(answer_of(instance, outcome_of(instance, work), work.budget))
    work.record.lap("render")
    return answer
