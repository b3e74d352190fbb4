"""The sheet of a plan that a client already has. Its status and totals are the checker's, never the client's."""

from typing import Any

from service.answers.plans import assignments_of, make_room, rank_counts
from service.answers.reading import ends_of, read_plan
from service.answers.sheets import report_of, sheet_of
from service.formats.bodies import receive
from service.formats.json.document import decode
from service.formats.json.encodings import unzip
from service.formats.received import Received
from service.formats.tables.files.forms import starts_like_a_form
from service.formats.tables.importing import imported, take_files
from service.formats.tables.writing.report import CONTENT_TYPES
from service.instances.instance import Instance
from service.runtime.errors import MOST_FAULTS, invalid
from service.runtime.work import Work
from solvers.checker.plans import counts_of

_PLACE = ("answer", "assignments")


def request_in(work: Work) -> tuple[Any, Received]:
    """JSON; or a form with tables, an `answer` part, and an `instance` part if theirs was changed since."""
    if work.files:  # a binary instance from the command line or the library, and the body is the answer
        answer, work.body = decode(work), bytearray(work.files.pop().content)
        received = receive(work)
        return {"instance": received.document, "answer": answer}, received
    unzip(work)
    if not starts_like_a_form(bytes(work.body[:300])):
        return decode(work, depth=2), Received(None)
    files = take_files(work)
    parts = {name: work.query.pop(name) for name in ("instance", "answer") if name in work.query}
    received = imported(files, work.query, work.budget).received
    request = {"instance": received.document}
    for name, part in parts.items():
        work.body = bytearray(part.encode(errors="replace"))
        request[name] = decode(work)
    return request, received


def checked_sheet(
    instance: Instance, claimed: dict[str, Any], found: dict[str, Any], received: Received, format_: str, work: Work
) -> bytes:
    """`found` is what /v1/verify would answer."""
    faults = [violation["message"] for violation in found["violations"][:MOST_FAULTS]]
    answer: dict[str, Any] = {"assignments": [], "warnings": [*faults, *received.warnings, *found["warnings"]]}
    if claimed.get("status") == "infeasible":
        if not found["optimal"]:
            raise invalid(("answer",), f"The answer has neither a plan nor a proof. {found['proof_faults'][0]}")
        answer |= {"status": "infeasible", "explanation": "The answer's proof of that was checked."}
    else:
        status = "optimal" if found["optimal"] else "feasible" if found["feasible"] else "invalid"
        answer |= {"status": status, "size": found["size"], "objective": found["objective"]}
        answer |= _plan_fields(instance, claimed["assignments"], found["size"], work)
    work.media_type = CONTENT_TYPES[format_]
    return sheet_of(report_of(instance, answer, received, work.budget), format_, work.budget)


def _plan_fields(instance: Instance, assignments: list[Any], size: int, work: Work) -> dict[str, Any]:
    counts = [assignment.get("count") or 1 for assignment in assignments]
    plan, _ = read_plan(instance, ends_of(instance, assignments, _PLACE), _PLACE, counts)
    if not instance.compact:
        make_room(instance, counts_of(instance.problem, plan), size, work.budget)
    return {"assignments": assignments_of(instance, plan, work.budget), "ranks": rank_counts(instance, plan) or []}
