"""Costs that come as floats or as points. Where the rules allow, no pair is listed until a plan or a proof needs it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from service.formats.json.edges import Edges, Ends
from service.formats.json.matrix import Matrix
from service.instances.instance import Instance, Unlisted
from service.instances.points import take_points
from service.runtime.budget import Budget
from service.runtime.errors import too_large
from solvers.checker.unlisted.points import cheaper_than
from solvers.kernels.arrays import NO_VALUES
from solvers.model.decimals import Decimals, scaled
from solvers.model.doubles import decimals_of_doubles
from solvers.model.listing import FloatCells, Listing, Whole
from solvers.model.points import Points
from solvers.model.problem import Size

Document = dict[str, Any]
Build = Callable[[Document], Instance]

_FEW_CELLS = 1 << 12
"""So few are listed sooner than they are searched."""

_FEW_WITH_A_LIMIT = 1 << 20
"""Up to so many cells, those beyond `max_pair_cost` are kept, so that an explanation can name them."""

_BYTES_PER_CELL, _BYTES_PER_NEAR_PAIR = 20, 60
_PLAIN_FIELDS = {"size", "maximize", "algorithm", "time_limit", "compact", "max_gap", "metric", "cost_decimals"}
_MEMBERS, _DEFAULTS = ("workers", "tasks", "nodes"), ("worker_defaults", "task_defaults")
_PLAIN_MEMBER_FIELDS = {"id", "min", "max", "priority", "tags"}


def instance_of(document: Document, build: Build, budget: Budget, may_defer: bool) -> Instance:
    """The document is valid. Only a caller that heeds `Instance.unlisted` may defer."""
    source = take_points(document, budget) or (isinstance(document.get("costs"), FloatCells) and document.pop("costs"))
    if not source:
        return build(document)

    def in_full() -> Instance:
        instance = build(document | _listed(source, document, budget))
        return replace(instance, cost_decimals=source.places) if isinstance(source, Points) else instance

    rows, columns = source.shape
    if not may_defer or rows * columns <= _FEW_CELLS or _further_fields(document):
        return in_full()
    none, nobody = Decimals(NO_VALUES), Ends(np.empty(0, np.int32), [])
    form = {"edges": Edges(nobody, nobody)} if "nodes" in document else {"costs": Matrix(rows, columns, none)}
    frame = build(document | form | {"maximize": False})
    if frame.problem.pool and (rows, columns) != (frame.problem.workers,) * 2:
        return in_full()  # to be refused
    maximize, priorities = bool(document.get("maximize")), frame.objective.priorities if frame.objective else None
    size: Size = "most" if document.get("size") is None else document["size"]
    whole = Whole(replace(frame.problem, size=size), source, maximize, priorities)
    places = source.places if isinstance(source, Points) else None
    deferred = replace(frame, maximize=maximize, unlisted=Unlisted(whole, in_full), cost_decimals=places)
    return with_listing(deferred, whole.listing(NO_VALUES, budget.stop))


def with_listing(instance: Instance, listing: Listing) -> Instance:
    return replace(instance, problem=listing.problem, objective=listing.objective)


def _further_fields(document: Document) -> list[str]:
    """Those that need every pair to be listed."""
    stated = {key for key, value in document.items() if value is not None and value is not False and value != []}
    holders = [document.get(key) for key in _DEFAULTS] + [
        member for key in _MEMBERS for member in document.get(key) or ()
    ]
    of_members = {key for holder in holders if type(holder) is dict for key in holder}
    stated |= document.keys() & {"pair_max"}  # its null is no limit
    return sorted((stated - {*_PLAIN_FIELDS, *_MEMBERS, *_DEFAULTS}) | (of_members - _PLAIN_MEMBER_FIELDS))


def _listed(source: FloatCells | Points, document: Document, budget: Budget) -> Document:
    """The fields that say the same with exact costs."""
    rows, columns = source.shape
    if isinstance(source, FloatCells):
        budget.reserve(rows * columns * _BYTES_PER_CELL // 2)
        return {"costs": Matrix(rows, columns, decimals_of_doubles(source.matrix, budget.stop))}
    is_limited = document.get("max_pair_cost") is not None and document.get("default_cost") is None
    if is_limited and rows * columns > _FEW_WITH_A_LIMIT:
        return _near_pairs(source, document, budget)
    if rows * columns > budget.settings.max_pairs:
        cause = ", ".join(_further_fields(document)[:3]) or "this size, algorithm, priorities or ranges"
        what = f"With {cause}, the points' pairs are all listed unless max_pair_cost rules some out."
        raise too_large(f"{what} They are {rows * columns:,}", "max_pairs", budget.settings.max_pairs)
    budget.reserve(rows * columns * _BYTES_PER_CELL)
    return {"costs": Matrix(rows, columns, source.costs_of(np.arange(rows * columns), budget.stop))}


def _near_pairs(points: Points, document: Document, budget: Budget) -> Document:
    (rows, columns), is_pool, most = points.shape, "nodes" in document, budget.settings.max_pairs
    above = min(max(scaled(document["max_pair_cost"], -points.places) + 1, 0), 2**62)
    charges = np.full(rows, above), np.zeros(columns, np.int64)
    affordable = min(most, budget.memory.budget // (4 * _BYTES_PER_NEAR_PAIR))
    with budget.borrowed(min(affordable, rows * columns) * _BYTES_PER_NEAR_PAIR // 2):
        cells, is_complete = cheaper_than(points, False, charges, -points.places, affordable, budget.stop)
    if not is_complete or len(cells) > affordable:
        limit = ("max_pairs", most) if affordable == most else ("max_memory_bytes", budget.memory.budget)
        raise too_large("Too many pairs of these points are within max_pair_cost", *limit)
    budget.reserve(len(cells) * _BYTES_PER_NEAR_PAIR)
    cells = cells[np.less(*np.divmod(cells, columns))] if is_pool else cells
    keys = ("nodes", "nodes") if is_pool else ("workers", "tasks")
    members = {key: document.get(key) or range(count) for key, count in zip(keys, points.shape, strict=True)}
    left, right = (
        Ends(numbers.astype(np.int32), [each["id"] if type(each) is dict else each for each in members[key]])
        for key, numbers in zip(keys, np.divmod(cells, columns), strict=True)
    )
    return members | {"edges": Edges(left, right, points.costs_of(cells, budget.stop) if len(cells) else None)}
