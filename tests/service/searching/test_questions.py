"""The questions of /v1/explain on instances that need a search, against the list of all plans."""

import copy
import random
from fractions import Fraction
from functools import cache

import pytest

from service.schemas.explain import Explanation
from service.schemas.validation import adapter_of
from solvers import solving
from solvers.search.limits import NoPlanYetError
from tests.service.searching.terms import TASKS, WORKERS, AllPlans, check_trees, even_flow, exactly, term
from tests.service.support import call

every_seed = pytest.mark.parametrize("seed", range(-4, SEEDS := 12))
MEMBERS = [*(("worker", name) for name in WORKERS), *(("task", name) for name in TASKS)]


@cache
def case(seed):
    instance = term(seed) if seed >= 0 else even_flow(-seed)
    return instance, AllPlans(instance), random.Random(seed)


def ask(instance, *questions):
    result = call("explain", {"instance": instance, "questions": questions})
    adapter_of(Explanation).validate_python(result, strict=False)
    base = result["base"]
    return None if base["status"] == "infeasible" else base["assignments"], result["answers"]


def moved(known, start, alternative):
    had, removed, added = map(known.plan_of, (start or [], *alternative["moves"].values()))
    plan = tuple(uses - less + more for uses, less, more in zip(had, removed, added, strict=True))
    assert Fraction(alternative["objective"]) == known.stated.sign * known.rank(plan)[2]
    return plan


def assert_best(known, start, alternative, plans):
    assert alternative["status"] == ("optimal" if plans else "infeasible")
    if plans:
        plan, least = moved(known, start, alternative), min(map(known.rank, plans))
        best = [each for each in plans if known.rank(each) == least]
        assert plan in best
        if alternative["fewest_moves"]:
            distances = {
                each: sum(abs(a - b) for a, b in zip(each, known.plan_of(start), strict=True)) for each in best
            }
            assert distances[plan] == min(distances.values())


@every_seed
def test_why_unassigned_and_who_is_assigned(seed):
    instance, known, _ = case(seed)
    base, answers = ask(
        instance, *({"ask": "why_unassigned", noun: name} for noun, name in MEMBERS), {"ask": "who_is_assigned"}
    )
    largest = [plan for plan in known.any_size if sum(plan) == max(map(sum, known.any_size))]
    for (noun, name), answer in zip(MEMBERS, answers, strict=False):
        if "if_assigned" in answer:
            assert_best(known, base, answer["if_assigned"], [plan for plan in known.plans if known.count(plan, name)])
        assert (answer["reason"] == "assigned") == any(each[noun] == name for each in base or ())
        if seen := {known.count(plan, name) > 0 for plan in largest}:
            assert (
                name in answers[-1]["sometimes" if len(seen) > 1 else "always" if True in seen else "never"][f"{noun}s"]
            )


@every_seed
def test_force_ban_and_score(seed):
    instance, known, rng = case(seed)
    at, own = rng.randrange(len(known.pairs)), rng.choice(known.plans or known.every)
    listed = [{"worker": w, "task": t} for (w, t), uses in zip(known.pairs, own, strict=True) for _ in range(uses)]
    questions = [{"ask": kind, "pair": known.pairs[at]} for kind in ("force", "ban")]
    base, (forced, banned, scored) = ask(instance, *questions, {"ask": "score", "assignments": listed})
    assert_best(known, base, forced["then"], [plan for plan in known.plans if plan[at]])
    if known.pairs[at] not in known.stated.pinned:
        assert_best(known, base, banned["then"], [plan for plan in known.plans if not plan[at]])
    assert scored["feasible"] == (own in known.plans)
    assert scored["optimal"] == (scored["feasible"] and known.rank(own) == min(map(known.rank, known.plans)))
    assert_best(known, listed, scored["best"], known.plans)


@every_seed
def test_one_more(seed):
    instance, _, rng = case(seed)
    changed, by = copy.deepcopy(instance), rng.choice([1, 2])
    noun, holder = rng.choice([(key[:-1], each) for key in ("workers", "tasks", "quotas") for each in changed[key]])
    base, (answer,) = ask(instance, {"ask": "one_more", noun: holder["id"], "by": by})
    if holder.get(answer["field"]) is not None:
        holder[answer["field"]] += by
    assert answer["max"] == holder.get(answer["field"])
    known = AllPlans(changed)
    assert_best(known, base, answer["then"], known.plans)


@every_seed
def test_next_best(seed):
    instance, known, _ = case(seed)
    base, (answer,) = ask(instance, {"ask": "next_best", "count": 5})
    plans = [] if base is None else [known.plan_of(base), *(moved(known, base, each) for each in answer["plans"])]
    assert len(set(plans)) == len(plans) and set(plans) <= set(known.plans)
    assert [*map(known.rank, plans)] == sorted(map(known.rank, known.plans))[:6]


def shortfall(known, plan):
    """None if the plan breaks a rule that does not give way."""
    values, units = known.values(plan), sum(not plan[known.pairs.index(pin)] for pin in known.stated.pinned)
    for name, rule in known.stated.rules.items():
        total, may_yield = (
            check_trees.total_of(rule.weights, values),
            not {("rule", "min_if_used")} & set(name) and "together" not in dict(name),
        )
        if not rule.penalty and (total > rule.high or (total < rule.low and not may_yield)):
            return None
        units += 0 if rule.penalty else max(rule.low - total, 0)
    lacking = known.size - sum(plan) if isinstance(known.size, int) else 0
    return None if lacking < 0 else units + lacking


@pytest.mark.parametrize("seed", range(-4, 3 * SEEDS))
def test_closest_plan(seed):
    instance, known, _ = case(seed)
    _, (answer,) = ask(instance, {"ask": "closest_plan"})
    fewest = 0 if known.plans else min(units for plan in known.every if (units := shortfall(known, plan)) is not None)
    assert Fraction(answer["units"]) == fewest == shortfall(known, known.plan_of(answer["plan"]["assignments"]))


def keeps(known, plan, entry):
    values, named = known.values(plan), {key: entry[key] for key in entry.keys() - {"min", "max"}}
    if "size" in named or named.keys() == {"worker", "task"}:
        total = sum(plan) if "size" in named else values[named["worker"], named["task"]]
    else:
        total = check_trees.total_of(known.rule(named).weights, values)
    if named.get("rule") == "min_if_used":
        return total >= 0
    is_even = "together" not in named or not total
    return is_even and entry.get("min", total) <= total <= entry.get("max", total)


def test_the_rules_that_are_said_to_block_allow_no_plan():
    conflicts = 0
    for seed in range(30):
        answer = call("solve", instance := term(seed) | {"task_defaults": {"min": 1}})
        if "steps" in answer["certificate"].get("infeasible", {}):
            known, entries = AllPlans(instance), [*answer["blocking"]["needs"], *answer["blocking"]["limits"]]
            assert not any(all(keeps(known, plan, each) for each in exactly(entries)) for plan in known.every), seed
            conflicts += 1
    assert conflicts > 5


def weekly(days, start, end):
    return [{"days": days.split(), "start": start, "end": end}]


IMPOSSIBLE = {
    "professors": [
        {"id": "Noether", "can_teach": ["Algebra", "Logic", "Lab"], "max_credits": 9},
        {"id": "Turing", "can_teach": ["Lab", "AI"], "max_credits": 4},
    ],
    "courses": [
        {"id": "Algebra", "credits": 4, "times": weekly("Mon Wed", "09:00", "10:40")},
        {"id": "Logic", "credits": 3, "times": weekly("Mon Fri", "10:00", "11:15")},
        {"id": "Lab", "credits": 3},
        {"id": "AI", "credits": 2, "required": False},
    ],
    "course_defaults": {"required": True},
}


def test_an_impossible_term_is_told_in_its_own_few_rules():
    answer = call("solve", IMPOSSIBLE)
    assert answer["explanation"] == (
        "Algebra and Logic each need 1 section, and only Noether can teach either."
        " Algebra and Logic overlap on Monday at 10:00, so Noether can teach only one of them."
        " These rules cannot all hold, so loosen one of them."
    )
    assert answer["blocking"] == {
        "needs": [{"course": "Algebra", "min": 1}, {"course": "Logic", "min": 1}],
        "limits": [{"professor": "Noether", "at": 600, "max": 1}],
    }


def test_a_question_that_runs_out_of_time_says_so_and_spares_the_others(monkeypatch):
    solve = solving.solve_checked

    def never_with_a_pin(problem, *given, **named):
        if problem.pinned is not None:
            raise NoPlanYetError
        return solve(problem, *given, **named)

    monkeypatch.setattr(solving, "solve_checked", never_with_a_pin)
    questions = [{"ask": kind, "pair": ["Turing", "Lab"]} for kind in ("force", "ban")]
    _, (forced, banned) = ask(IMPOSSIBLE | {"course_defaults": {}}, *questions)
    assert forced["answered"] is False and "in time" in forced["sentence"]
    assert banned["then"]["status"] == "optimal"
