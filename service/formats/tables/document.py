"""Writes the members and pairs that tables gave as an instance, in the vocabulary that is asked for."""

from collections import defaultdict
from typing import Any

from service.formats.tables.collecting.pool import Pool, Value
from service.runtime.errors import ApiError

Document = dict[str, Any]
Pairs = dict[tuple[str, str], Value]

_WORST_RANK = 1000  # beyond it, ranks are written as costs
_MATRIX_SHARE = 3  # a matrix is shorter than edges, once one cell in so many is filled
_PROFESSORS = {"min": "min_load", "max": "max_load", "min_hours": "min_credits", "max_hours": "max_credits"}
_PROFESSORS |= {"can_do": "can_teach"}
_COURSES = {"max": "sections", "hours": "credits"}


def document_of(pool: Pool, kind: str | None) -> Document:
    pairs: Pairs = {pair: value for pair, value in pool.pairs.items() if value is not None}
    if len({value is True for value in pairs.values()}) > 1:
        raise ApiError(422, "ambiguous_table", "Some pairs have a number and others only a mark. Give `marks` numbers.")
    if kind == "pairing":
        return _pairing(pool, pairs)
    workers, tasks = ([{"id": id_} | fields for id_, fields in side.fields.items()] for side in pool.members.values())
    document: Document = {"workers": workers, "tasks": tasks}
    if pairs:
        document |= _allowed(pool, pairs, workers)
    banned = [list(pair) for pair, value in pool.pairs.items() if value is None]
    if banned and (not pairs or "default_cost" in pool.fields):
        document["forbidden"] = banned
    if kind == "professor-course":
        return _as_department(document, pool)
    for task in tasks:
        if task.pop("required", False):
            task["min"] = task.get("max") or int("max" not in task)
    return document | ({"pair_max": None} if pool.has_sections else {})


def _allowed(pool: Pool, pairs: Pairs, workers: list[Document]) -> Document:
    is_marked = next(iter(pairs.values())) is True
    is_ranked = pool.meaning == "ranks" and all(type(rank) is int and rank <= _WORST_RANK for rank in pairs.values())
    if (is_marked or is_ranked) and not pool.pair_hours:
        tiers: dict[str, dict[Any, list[str]]] = defaultdict(dict)
        for (worker, task), rank in pairs.items():
            tiers[worker].setdefault(int(rank or 0), []).append(task)
        pool.budget.reserve(100 * sum(max(own) for own in tiers.values()))
        for member in workers:
            own = tiers[member["id"]]
            ranks = [own.get(rank, []) for rank in range(1, max(own, default=0) + 1)]
            if is_marked:
                member["can_do"] = own.get(1, [])
            else:
                member["preferences"] = [tie[0] if len(tie) == 1 else tie for tie in ranks]
        return {}
    direction = {"maximize": True} if pool.meaning == "scores" else {}
    rows, columns = (members.fields for members in pool.members.values())
    is_dense = len(pairs) * _MATRIX_SHARE >= len(rows) * len(columns)
    if is_dense and not pool.pair_hours and "default_cost" not in pool.fields:
        return {"costs": [[pairs.get((worker, task)) for task in columns] for worker in rows]} | direction
    return {"edges": [_edge(pair, value, pool) for pair, value in pairs.items()]} | direction


def _edge(pair: tuple[str, str], value: Value, pool: Pool) -> object:
    if pair not in pool.pair_hours:
        return list(pair) if value is True else [*pair, value]
    cost = {} if value is True else {"cost": value}
    return {"worker": pair[0], "task": pair[1], **cost, "hours": pool.pair_hours[pair]}


def _as_department(document: Document, pool: Pool) -> Document:
    if "costs" in document or "edges" in document:
        detail = "A professor-course instance takes ranks or availability, and these tables have other numbers."
        raise ApiError(422, "invalid_layout", f"{detail} Send them to /v1/solve as workers and tasks.")
    for task in document["tasks"]:
        if "min" in task and task["min"] in (0, task.get("max", 1)):
            task["required"] = bool(task.pop("min"))
    for side, key, words in (("workers", "professors", _PROFESSORS), ("tasks", "courses", _COURSES)):
        document[key] = [{words.get(name, name): value for name, value in each.items()} for each in document.pop(side)]
    has_seats = not pool.has_sections and any(course.get("sections") != 1 for course in document["courses"])
    return document | ({"pair_max": 1} if has_seats else {})


def _pairing(pool: Pool, pairs: Pairs) -> Document:
    """Where two members each give a number for the other, the pair's is their sum."""
    nodes = dict.fromkeys(name for members in pool.members.values() for name in members.fields)
    edges: dict[tuple[str, str], Any] = {}
    is_symmetric = all(pairs.get((b, a), value) == value for (a, b), value in pairs.items())
    for (a, b), value in pairs.items():
        if a != b and pool.pairs.get((b, a), True) is not None:
            if (b, a) not in edges:
                edges[a, b] = value
            elif not is_symmetric:
                edges[b, a] += value
    if not is_symmetric:
        pool.warnings.append("Where two members each give a number for the other, their pair has the sum of both.")
    listed = [list(pair) if value is True else [*pair, value] for pair, value in edges.items()]
    if not pairs:
        return {"nodes": list(nodes), "forbidden": [list(pair) for pair in pool.pairs if pair[0] != pair[1]]}
    return {"nodes": list(nodes), "edges": listed} | ({"maximize": True} if pool.meaning == "scores" else {})
