"""Whole requests that need a search, proof and check included, against HiGHS and CP-SAT, which prove nothing."""

from collections.abc import Iterator
from statistics import geometric_mean

import orjson

from benchmarks import terms
from benchmarks.instances import encoded
from benchmarks.integer_programmes import programme_of
from benchmarks.mip_peers import PEERS, Finish, run_peer
from benchmarks.results import Result, milliseconds, times
from benchmarks.server import MATCHPROOF, ROOT, Server, serving
from benchmarks.terms import Document
from benchmarks.timing import best_of_runs

LONGEST_SECONDS, QUICK_SECONDS = 30.0, 2.0
SEEDS = (1, 2, 3)


def search(shrink: int) -> Result:
    """Whoever does not finish is charged the whole time limit."""
    result, limit = Result("Search", ["Instance", "Best", "matchproof", *PEERS, "Speed-up"]), _limit(shrink)
    by_kind: dict[str, list[float]] = {}
    with serving(MATCHPROOF) as server:
        server.request("/v1/solve", encoded(terms.generalised("C", 5, 50, 0)))  # loads HiGHS
        for kind, name, document in _instances(shrink):
            sign, programme = -1 if document.get("maximize") else 1, programme_of(document)
            finishes = [_ours(server, document, limit, sign), *(run_peer(peer, programme, limit) for peer in PEERS)]
            best = _agreed(name, finishes)
            ours, *theirs = (finish.seconds if finish.is_optimal else limit for finish in finishes)
            speedup = result.speedups[name] = min(theirs) / ours
            by_kind.setdefault(kind, []).append(speedup)
            cells = [_cell(finish, sign) for finish in finishes]
            result.add_row(name, "-" if best is None else f"{sign * best:,}", *cells, times(speedup))
    means = {kind: geometric_mean(speedups) for kind, speedups in by_kind.items()}
    result.at_least("geometric mean of the four kinds", 2, geometric_mean(means.values()))
    result.targets += [[f"geometric mean of {kind}", times(mean), "-"] for kind, mean in means.items()]
    return result


def sizes_of_terms(shrink: int) -> Result:
    result = Result("Terms", ["Term", "Request (ms)", "Gap", "Answer (MB)", "Verify (ms)", "Peak (MB)"])
    example = orjson.loads((ROOT / "examples/term.json").read_bytes())
    result.below("2 professors and 3 courses", 20, 1000 * _measure(result, "2 professors", terms.tiny_term())[0], "ms")
    _measure(result, "examples/term.json", example)

    def measured(professors: int) -> Iterator[tuple[float, ...]]:
        for seed in SEEDS:
            document = terms.term(max(6, professors // shrink), seed) | {"time_limit": _limit(shrink)}
            yield _measure(result, f"{len(document['professors'])} professors, seed {seed}", document)

    _, _, megabytes, verifying, _ = map(max, zip(*measured(40), strict=True))
    result.below("40 professors, the largest answer", 1, megabytes, "MB")
    result.below("40 professors, the longest check", 1, verifying, "s")
    _, gap, _, _, peak = map(max, zip(*measured(300), strict=True))
    result.below("300 professors, the worst gap after 30 s", 3, 100 * gap, "%")
    result.below("300 professors, the highest peak", 1000, peak, "MB")
    return result


def _limit(shrink: int) -> float:
    return LONGEST_SECONDS if shrink == 1 else QUICK_SECONDS


def _instances(shrink: int) -> Iterator[tuple[str, str, Document]]:
    for seed in SEEDS if shrink == 1 else SEEDS[:1]:
        for professors in (20, 40, 60):
            yield "terms", f"term, {professors} professors, seed {seed}", terms.term(professors, seed)
        for nurses, weeks in ((10, 2), (16, 4)):
            yield "rosters", f"roster, {nurses} nurses, {weeks} weeks, seed {seed}", terms.roster(nurses, weeks, seed)
        for papers, loads in ((300, "papers"), (60, "pages")):
            name = f"{papers} papers, loads in {loads}, seed {seed}"
            yield "reviewers", name, terms.reviewers(papers, papers * 2 // 3, seed, by_pages=loads == "pages")
        for kind, agents, jobs in (("C", 10, 100), ("D", 5, 40)):
            name = f"generalised {kind}, {agents} x {jobs}, seed {seed}"
            yield "generalised assignment", name, terms.generalised(kind, agents, jobs, seed)


def _ours(server: Server, document: Document, limit: float, sign: int) -> Finish:
    body, answer = encoded(document | {"time_limit": limit}), {}

    def run() -> float:
        reply = server.request("/v1/solve", body)
        answer.update(orjson.loads(reply.body))
        return reply.seconds

    try:
        seconds = best_of_runs(run)
    except ConnectionError as error:
        if "time_limit_exceeded" not in str(error):
            raise
        return Finish(limit, None, is_optimal=False)
    return Finish(seconds, sign * answer["objective"], answer["status"] == "optimal")


def _agreed(name: str, finishes: list[Finish]) -> int | None:
    """The best objective. All who claim an optimum must have it."""
    best = min((finish.objective for finish in finishes if finish.objective is not None), default=None)
    if any(finish.is_optimal and finish.objective != best for finish in finishes):
        raise RuntimeError(f"the solvers disagree on {name}: {finishes}")
    return best


def _cell(finish: Finish, sign: int) -> str:
    if finish.is_optimal:
        return milliseconds(finish.seconds)
    return "no plan" if finish.objective is None else f"open at {sign * finish.objective:,}"


def _measure(result: Result, name: str, document: Document) -> tuple[float, ...]:
    """The row's figures, with times in seconds. A new server gives a true peak."""
    with serving(MATCHPROOF) as server:
        reply, peak = server.solve_with_peak(body := encoded(document))
        seconds = (
            reply.seconds if reply.seconds > 1 else best_of_runs(lambda: server.request("/v1/solve", body).seconds)
        )
        verdict = server.request("/v1/verify", b'{"instance":%b,"answer":%b}' % (body, reply.body))
    answer, megabytes = orjson.loads(reply.body), len(reply.body) / 1e6
    judged = orjson.loads(verdict.body)
    if not judged["feasible"] or judged["proof_faults"]:
        raise RuntimeError(f"the answer for {name} does not verify: {verdict.body[:1000]!r}")
    gap = answer["certificate"]["objective"]["gap"] / answer["objective"]
    cells = milliseconds(seconds), f"{gap:.1%}", f"{megabytes:.2f}", milliseconds(verdict.seconds), f"{peak / 1e6:.0f}"
    result.add_row(name, *cells)
    return seconds, gap, megabytes, verdict.seconds, peak / 1e6
