"""Checks a matchproof answer with the standard library alone: python check.py INSTANCE.json ANSWER.json

It reads worker-task instances with `costs` or `edges` lists, `min`, `max`, `size` and `maximize`, and refuses others.
The answer of a search, whose proofs are trees, goes to check_trees.py, which reads every rule.
"""

import json
import sys
from collections import Counter
from fractions import Fraction
from itertools import count as count_from


def read(instance):
    """The range of each rule, and the cost of each pair."""
    rows, edges, rules = instance.get("costs", []), instance.get("edges", []), {}
    for end, side in enumerate(("workers", "tasks")):
        named = range(len(rows[0] if end else rows)) if rows else [edge[end] for edge in edges]
        for member in (each if isinstance(each, dict) else {"id": each} for each in instance.get(side, named)):
            need(member.keys() <= {"id", "min", "max"}, f"this checker knows only id, min and max: {member}")
            rules[side, str(member["id"])] = member.get("min", 0), member.get("max", max(1, member.get("min", 0)))
    workers, tasks = ([name for kind, name in rules if kind == side] for side in ("workers", "tasks"))
    pairs = {(workers[w], tasks[t]): c for w, row in enumerate(rows) for t, c in enumerate(row) if c is not None}
    return rules, pairs | {(str(edge[0]), str(edge[1])): edge[2] if edge[2:] else None for edge in edges}


def bound(rules, values, proof, size, best):
    """What no plan can beat, whatever the prices are. `best` is max or min."""
    price = {rule: proof.get(rule[0], {}).get(rule[1], 0) for rule in rules}
    per_pair = proof.get("per_pair", 0) if size is not None else 0
    total = per_pair * (size or 0)
    for rule, (low, high) in rules.items():
        total += best(price[rule] * low, price[rule] * (len(values) + low if high is None else high))
    for (worker, task), value in values.items():
        total += best(0, value - per_pair - price["workers", worker] - price["tasks", task])
    return total


def check(instance, answer):
    if any("steps" in proof for proof in answer.get("certificate", {}).values()):
        import check_trees  # beside this file

        return check_trees.check(instance, answer)
    known = {"workers", "tasks", "costs", "edges", "size", "maximize", "algorithm", "time_limit"}
    need(instance.keys() <= known, f"this checker does not know {sorted(instance.keys() - known)}")
    (rules, pairs), proofs, size = read(instance), answer["certificate"], instance.get("size", "most")
    if answer["status"] == "infeasible":
        asked = size if isinstance(size, int) else None
        return need(bound(rules, dict.fromkeys(pairs, 0), proofs["infeasible"], asked, max) < 0, "a plan may exist")
    plan = [(str(each["worker"]), str(each["task"])) for each in answer["assignments"]]
    need(len(set(plan)) == len(plan) and set(plan) <= pairs.keys(), "a pair is repeated or not allowed")
    count = Counter(rule for worker, task in plan for rule in (("workers", worker), ("tasks", task)))
    need(all(lo <= count[r] and (hi is None or count[r] <= hi) for r, (lo, hi) in rules.items()), "a rule is broken")
    need(size in ("most", "any", len(plan)), "the size is not the one asked for")
    weighted = any(cost is not None for cost in pairs.values())
    if size == "most" or (size == "any" and not weighted):
        need(bound(rules, dict.fromkeys(pairs, 1), proofs["size"], None, max) == len(plan), "a larger plan may exist")
    if weighted:
        costs, best = [pairs[pair] for pair in plan], max if instance.get("maximize") else min
        gap = bound(rules, pairs, proofs["objective"], None if size == "any" else len(plan), best) - sum(costs)
        scale = next(10**k for k in count_from(0) if all((cost * 10**k).denominator == 1 for cost in pairs.values()))
        is_exact = max(map(abs, pairs.values())) * scale * len(rules) < 10**16
        need(abs(gap) * 10**9 <= (0 if is_exact else sum(map(abs, costs))), "a better plan may exist")
    return None


def need(holds, complaint):
    if not holds:
        raise SystemExit(f"not proved: {complaint}")


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as instance_file, open(sys.argv[2], "rb") as answer_file:  # noqa: PTH123
        check(*(json.load(file, parse_float=Fraction) for file in (instance_file, answer_file)))
    print("proved")
