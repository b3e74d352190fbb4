"""Each kind of answer, against the list of all plans."""

import copy
from fractions import Fraction

import pytest

from tests.service import oracle
from tests.service.explaining.cases import FAMILIES, Case, cases
from tests.service.support import call

every_family = pytest.mark.parametrize("family", FAMILIES)


def listed(case, members):
    return {at for at, (noun, name) in enumerate(case.members) if name in members[f"{noun}s"]}


@every_family
def test_why_unassigned(family):
    for case, _ in cases(family):
        base, answers = case.ask(*({"ask": "why_unassigned", noun: name} for noun, name in case.members))
        for member, answer in enumerate(answers):
            pairs, _, high, _ = case.program.limits[member]
            with_it = [plan for plan in case.plans if case.count(plan, member)]
            if base is not None and case.count(base, member):
                assert answer["reason"] == "assigned"
            elif high == 0 or not pairs:
                assert answer["reason"] == ("ruled_out" if high == 0 else "nobody_eligible")
            elif base is None:
                assert answer["reason"] == "infeasible"
            else:
                case.assert_nearest_best(answer["if_assigned"], base, with_it)
                assert (answer["reason"] == "ruled_out") == (not with_it)
                if with_it:
                    assert_price_and_rivals(case, base, member, answer, with_it)


def assert_price_and_rivals(case, base, member, answer, with_it):
    is_free = min(map(case.rank, with_it)) == case.rank(base)
    contested = "too_few_places" if "group" in answer else "equally_good"
    assert answer["reason"] in ([contested] if is_free else ["others_preferred", "too_costly"])

    side = {at for at, (noun, _) in enumerate(case.members) if noun == case.members[member][0]}
    group = listed(case, answer["group"]) if "group" in answer else side
    all_served = [
        plan
        for plan in case.any_size
        if all(case.count(plan, at) >= max(case.count(base, at), at == member) for at in group & side)
    ]
    assert member in group
    assert bool(all_served) == ("group" not in answer), case.instance


@every_family
def test_force_and_ban(family):
    for case, rng in cases(family):
        for at in rng.sample(range(len(case.program.pairs)), min(3, len(case.program.pairs))):
            pair = list(case.program.pairs[at])
            base, (forced, banned) = case.ask({"ask": "force", "pair": pair}, {"ask": "ban", "pair": pair})
            case.assert_nearest_best(forced["then"], base, [plan for plan in case.plans if plan[at]])
            unpinned = Case(case.instance | {"pinned": [p for p in case.instance.get("pinned", ()) if p != pair]})
            case.assert_nearest_best(banned["then"], base, [plan for plan in unpinned.plans if not plan[at]])


@pytest.mark.parametrize("family", ["one-to-one", "rosters", "departments"])
def test_one_more(family):
    for case, rng in cases(family):
        quotas = [("quota", quota["id"]) for quota in case.instance.get("quotas", ())]
        rules = [*enumerate(case.members), *enumerate(quotas, len(case.program.limits) - len(quotas))]
        for rule, (noun, name) in rng.sample(rules, 2):
            base, (answer,) = case.ask({"ask": "one_more", noun: name})
            program = copy.deepcopy(case.program)
            pairs, low, high, steps = program.limits[rule]
            program.limits[rule] = pairs, low, None if high is None else high + 1, steps
            for at in pairs if noun == "course" else ():
                program.ranges[at] = program.ranges[at][0], high + 1
            plans = [p for p in oracle.all_plans(program) if isinstance(program.size, str) or sum(p) == program.size]
            assert answer["max"] == program.limits[rule][2]
            case.assert_nearest_best(answer["then"], base, plans)


@every_family
def test_score(family):
    for case, rng in cases(family):
        wild = tuple(rng.choice([0, 0, 0, 1, 1, 2]) for _ in case.program.pairs)
        for own in [wild, *rng.sample(case.plans, min(2, len(case.plans)))]:
            pairs = [pair for pair, uses in zip(case.program.pairs, own, strict=True) for _ in range(uses)]
            _, (answer,) = case.ask(
                {"ask": "score", "assignments": [dict(zip(case.ends, p, strict=True)) for p in pairs]}
            )
            assert answer["feasible"] == (own in case.plans) == (not answer["violations"])
            assert answer["optimal"] == (own in case.best_of(case.plans))
            assert (answer["size"], Fraction(answer["objective"])) == (sum(own), case.objective(own))
            case.assert_nearest_best(answer["best"], own, case.plans)


@every_family
def test_who_is_assigned(family):
    for case, _ in cases(family):
        _, (answer,) = case.ask({"ask": "who_is_assigned"})
        assert answer.get("size") == max(map(sum, case.any_size), default=None)
        largest = [plan for plan in case.any_size if sum(plan) == answer["size"]]
        for key, seen in (("always", {True}), ("sometimes", {True, False}), ("never", {False})) if largest else ():
            expected = {at for at in range(len(case.members)) if {case.count(p, at) > 0 for p in largest} == seen}
            assert listed(case, answer[key]) == expected, case.instance


def shortfall(program, plan):
    missed = [low - sum(plan[at] for at in pairs) for pairs, low, _, _ in program.limits]
    missed += [low - uses for (low, _), uses in zip(program.ranges, plan, strict=True)]
    return sum(max(units, 0) for units in missed) + (program.size - sum(plan) if isinstance(program.size, int) else 0)


@every_family
def test_closest_plan(family):
    for case, _ in cases(family):
        program = case.program
        free = program._replace(
            ranges=[(0, high) for _, high in program.ranges],
            limits=[(pairs, 0, high, steps) for pairs, _, high, steps in program.limits],
        )
        plans = [p for p in oracle.all_plans(free) if isinstance(program.size, str) or sum(p) <= program.size]
        fewest = min(shortfall(program, plan) for plan in plans)
        _, (answer,) = case.ask({"ask": "closest_plan"})
        assert call("solve", case.instance).get("shortfall", 0) == fewest, case.instance
        plan = case.plan_of(answer["plan"]["assignments"])
        assert plan in plans
        assert answer["units"] == fewest == shortfall(program, plan), case.instance
        assert fewest == sum(each["min"] - each["lowered_to"] for each in answer["give_way"])

        def order(plan, case=case):
            return 0 if case.program.size == "any" else -sum(plan), case.rank(plan)

        best = min(order(each) for each in plans if shortfall(program, each) == fewest)
        is_exact = "nodes" not in case.instance or not case.instance.get("bottleneck")
        assert order(plan) == best if is_exact else order(plan)[0] == best[0], case.instance


@every_family
def test_next_best(family):
    for case, rng in cases(family):
        count = rng.choice([1, 2, 5, 30])
        base, (answer,) = case.ask({"ask": "next_best", "count": count})
        plans = [] if base is None else [base, *(case.moved(base, each) for each in answer["plans"])]
        assert len(set(plans)) == len(plans)
        assert set(plans) <= set(case.plans)
        assert list(map(case.rank, plans)) == sorted(map(case.rank, case.plans))[: count + 1], case.instance
