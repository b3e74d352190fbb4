"""A second, plain reading of an instance as an integer program, solved by brute force or by HiGHS."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


class Program(NamedTuple):
    """Values are to be minimised. A limit is (pair positions, low, high or None, load costs)."""

    pairs: list
    values: list
    ranges: list
    limits: list
    size: object
    sign: int  # times a minimised cost gives the objective; 0 if only the size counts


def objects(instance, key, defaults):
    listed = [each if isinstance(each, dict) else {"id": each} for each in instance[key]]
    return {each["id"]: instance.get(defaults, {}) | each for each in listed}


def staff_and_pairs(instance):
    staff = objects(instance, "professors", "professor_defaults")
    courses = objects(instance, "courses", "course_defaults")
    unranked, pairs = 1 + max(len(person.get("preferences", ())) for person in staff.values()), {}
    for course in courses.values():
        course["max"] = course.get("sections", 1)
        course["min"] = course["max"] * course.get("required", False)
    for name, person in staff.items():
        person |= {key[:3]: person[key] for key in ("min_load", "max_load") if key in person}
        ties = [tie if isinstance(tie, list) else [tie] for tie in person.get("preferences", ())]
        for title, course in courses.items():
            rank = next((at + 1 for at, tie in enumerate(ties) if title in tie), None)
            if (rank or title in person.get("can_teach", ())) and course.get("slot") not in person.get(
                "unavailable", ()
            ):
                pairs[name, title] = (rank or unranked) if unranked > 1 else None, course["max"]
    return staff, courses, pairs


def members_and_pairs(instance):
    if "professors" in instance:
        return staff_and_pairs(instance)
    pool = "nodes" in instance
    left = objects(instance, "nodes" if pool else "workers", "worker_defaults")
    right = left if pool else objects(instance, "tasks", "task_defaults")
    pairs = {(name, task): (None, 1) for name, worker in left.items() for task in worker.get("can_do", ())}
    for name, row in zip(left, instance.get("costs", ()), strict=False):
        pairs |= {(name, other): (cost, 1) for other, cost in zip(right, row, strict=True) if cost is not None}
    for edge in instance.get("edges", ()):
        edge = edge if isinstance(edge, dict) else dict(zip(("worker", "task", "cost"), edge, strict=False))
        pairs[edge["worker"], edge["task"]] = edge.get("cost"), edge.get("max", 1)
    return left, right, {tuple(sorted(pair)): each for pair, each in pairs.items()} if pool else pairs


def program_of(instance):
    left, right, given = members_and_pairs(instance)
    everyone, penalty = [*left.values(), *right.values()], Fraction(instance.get("change_penalty", 0))
    has_costs = any(cost is not None for cost, _ in given.values())
    weighted = has_costs or penalty or any(m.get("priority") or any(m.get("load_costs", ())) for m in everyone)
    sign = -1 if instance.get("maximize", not has_costs) else 1
    pairs = [pair for pair in given if list(pair) not in instance.get("forbidden", ())]
    values = [
        sign * Fraction(given[a, b][0] or 0)
        - sum(Fraction(end.get("priority", 0)) for end in (left[a], right[b]))
        + penalty * ([a, b] not in instance.get("previous", ()))
        for a, b in pairs
    ]
    limits = []

    def limit(counts, low, high, load_costs=()):
        limits.append(([at for at, pair in enumerate(pairs) if counts(*pair)], low, high, [*map(Fraction, load_costs)]))

    for side, members in enumerate((left,) if left is right else (left, right)):
        for name, each in members.items():
            low, ends = each.get("min", 0), (0, 1) if left is right else (side,)
            high = each.get("max", max(low, 1))
            limit(lambda *pair, n=name, e=ends: any(pair[end] == n for end in e), low, high, each.get("load_costs", ()))
    for name in left:
        for slot in {task["slot"] for task in right.values() if "slot" in task}:
            limit(lambda a, b, n=name, s=slot: a == n and right[b].get("slot") == s, 0, 1)
    for quota in instance.get("quotas", ()):
        these, those = (
            quota.get("workers", quota.get("professors", left)),
            quota.get("tasks", quota.get("courses", right)),
        )
        limit(lambda a, b, x=these, y=those: a in x and b in y, quota.get("min", 0), quota.get("max"))
    ranges = [(int(list(pair) in instance.get("pinned", ())), given[pair][1]) for pair in pairs]
    size = instance.get("size", "most")
    return Program(pairs, values, ranges, limits, size if weighted or size != "any" else "most", sign * bool(weighted))


def all_plans(program, uses=()):
    """Every valid plan, of any size, as a tuple of uses."""
    counts = [sum(uses[at] for at in counted if at < len(uses)) for counted, *_ in program.limits]
    if any(high is not None and count > high for count, (_, _, high, _) in zip(counts, program.limits, strict=True)):
        return
    if len(uses) < len(program.pairs):
        low, high = program.ranges[len(uses)]
        for count in range(low, high + 1):
            yield from all_plans(program, (*uses, count))
    elif all(count >= low for count, (_, low, _, _) in zip(counts, program.limits, strict=True)):
        yield uses


def cost_of(program, uses):
    total = sum(value * count for value, count in zip(program.values, uses, strict=True))
    for counted, _, _, steps in program.limits:
        total += sum(steps[min(k, len(steps) - 1)] for k in range(sum(uses[at] for at in counted)) if steps)
    return total


def plans_of_the_size(program):
    plans = list(all_plans(program))
    size = max(map(sum, plans), default=0) if program.size == "most" else program.size
    return [plan for plan in plans if size in ("any", sum(plan))]


def by_highs(program):
    """The size and the least cost, or None. Each unit of a load that has costs is a variable of its own."""
    units = [
        (rule, steps[min(k, len(steps) - 1)])
        for rule, (counted, _, _, steps) in enumerate(program.limits)
        for k in range(sum(program.ranges[at][1] for at in counted) if steps else 0)
    ]
    width = len(program.pairs) + len(units) + 1  # one spare, as HiGHS wants a variable
    sizes, constraints = np.arange(width) < len(program.pairs), []
    for rule, (counted, low, high, steps) in enumerate(program.limits):
        row = np.isin(np.arange(width), counted).astype(float)
        constraints.append(LinearConstraint(row.copy(), low, np.inf if high is None else high))
        if steps:
            row[[len(program.pairs) + at for at, (owner, _) in enumerate(units) if owner == rule]] = -1
            constraints.append(LinearConstraint(row, 0, 0))
    bounds = Bounds(*np.array([*program.ranges, *[(0, 1)] * len(units), (0, 0)]).T)

    def best(costs, size):
        sized = [] if size is None else [LinearConstraint(sizes, size, size)]
        return milp(costs, constraints=constraints + sized, integrality=1, bounds=bounds, options={"mip_rel_gap": 0})

    size = program.size if isinstance(program.size, int) else None
    if not (largest := best(-1.0 * sizes, size)).success:
        return None
    size = round(-largest.fun) if program.size == "most" else size
    return size, best(np.array([*program.values, *(cost for _, cost in units), 0], float), size).fun
