"""Reads the points that an instance gives in place of costs."""

from typing import Any

import numpy as np

from service.formats.json.matrix import Matrix
from service.instances.members import TAKEN_LISTS
from service.runtime.budget import Budget
from service.runtime.errors import counted, enforce, invalid
from solvers.model.doubles import Doubles, nearest_doubles
from solvers.model.listing import FloatCells
from solvers.model.points import (
    COSINE,
    HAVERSINE,
    LARGEST_COORDINATE,
    METRICS,
    MOST_PLACES,
    Points,
    places_for,
    vectors_of,
)

FIELDS = {"worker_points": "workers", "task_points": "tasks", "points": "nodes"}
"""Each with the members that it has a row for."""

_MOST_DIMENSIONS = 16_384
_BYTES_PER_COORDINATE = 24
_LATITUDE_FIRST = " A point is [latitude, longitude], in degrees."


def take_points(document: dict[str, Any], budget: Budget) -> Points | None:
    """Takes them out of a valid document."""
    given = [field for field in FIELDS if document.get(field) is not None]
    _refuse_misfits(document, given)
    if not given:
        return None
    metric = METRICS.index(document.get("metric") or "euclidean")
    sides = [_coordinates(document.pop(field), field, document.get(FIELDS[field]), metric, budget) for field in given]
    if sides[0].size and sides[-1].size and sides[0].shape[1] != sides[-1].shape[1]:
        widths = f"{counted(sides[1].shape[1], 'coordinate')}, and those of the workers {sides[0].shape[1]:,}"
        raise invalid((given[1],), f"These points have {widths}.")
    vectors = [vectors_of(side, metric) if side.size else side for side in sides]
    places, most = places_for(vectors[0], vectors[-1], metric, sum(map(len, sides)))
    if (asked := document.get("cost_decimals")) is not None and not -MOST_PLACES <= asked <= most:
        raise invalid(("cost_decimals",), f"The costs of these points can have from {-MOST_PLACES} to {most} places.")
    return Points(vectors[0], vectors[-1], metric, places if asked is None else asked)


def _refuse_misfits(document: dict[str, Any], given: list[str]) -> None:
    for field in ("metric", "cost_decimals") if not given else ():
        if document.get(field) is not None:
            points = "points" if "nodes" in document else "worker_points and task_points"
            raise invalid((field,), f"The {field} is for costs from {points}, which the instance does not have.")
    if given in (["worker_points"], ["task_points"]):
        raise invalid(
            (given[0],), "Give both worker_points and task_points. For pairs in one set, give nodes and points."
        )
    if not given:
        return
    lists = {
        key for member in (*(document.get("workers") or ()), document.get("worker_defaults")) for key in _stated(member)
    }
    lists |= document[TAKEN_LISTS].fields if TAKEN_LISTS in document else set()
    for field in ("costs", "edges", "can_do", "preferences"):
        if document.get(field) is not None or field in lists:
            raise invalid((given[0],), f"The allowed pairs are given as points and as {field}. Give only one.")


def _stated(member: object) -> list[str]:
    return [key for key, value in member.items() if value is not None] if isinstance(member, dict) else []


def _coordinates(
    rows: Matrix | FloatCells, field: str, members: list[Any] | None, metric: int, budget: Budget
) -> Doubles:
    count, width = rows.shape if isinstance(rows, FloatCells) else (rows.rows, rows.columns)
    enforce(budget.settings, "max_members", count, "There are {} points")
    if members is not None and len(members) != count:
        raise invalid((field,), f"This has {counted(count, 'point')} for {counted(len(members), FIELDS[field][:-1])}.")
    if count and not 1 <= width <= _MOST_DIMENSIONS:
        raise invalid((field, 0), f"A point has from 1 to {_MOST_DIMENSIONS:,} coordinates, not {width:,}.")
    budget.reserve(count * width * _BYTES_PER_COORDINATE)
    points = rows.matrix if isinstance(rows, FloatCells) else nearest_doubles(rows.cells, budget.stop)
    points = points.reshape(count, width)
    _refuse_any(np.isnan(points), field, "A coordinate must be a finite number, not null or NaN.")
    _refuse_any(abs(points) > LARGEST_COORDINATE, field, f"A coordinate must be within {LARGEST_COORDINATE:g} of 0.")
    if count and metric == HAVERSINE:
        _check_degrees(points, field)
    if count and metric == COSINE:
        _refuse_any(~points.any(axis=1), field, "This point is all zeros, so it has no direction for the cosine.")
    return points


def _check_degrees(points: Doubles, field: str) -> None:
    if points.shape[1] != 2:
        raise invalid((field, 0), f"This has {counted(points.shape[1], 'coordinate')}.{_LATITUDE_FIRST}")
    is_wrong = (points < [-90, -180]) | (points > [90, 360])
    if is_wrong.any():
        row, axis = divmod(int(is_wrong.argmax()), 2)
        limits = ("A latitude is from -90 to 90", "A longitude is from -180 to 360")[axis]
        raise invalid((field, row, axis), f"{limits}, not {points[row, axis]:.10g}.{_LATITUDE_FIRST}")


def _refuse_any(is_wrong: Any, field: str, message: str) -> None:
    if is_wrong.any():
        raise invalid((field, *map(int, np.argwhere(is_wrong)[0])), message)
