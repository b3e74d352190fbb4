"""DataFrames and sparse matrices in a request. They say more than their cells do, so they fill in several fields."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from service.embedded.values import body_of, values_in
from service.runtime.errors import ApiError, counted, invalid, quoted
from solvers.library.inputs import Entries, array_of, is_pandas, sparse_entries

_MATRICES = ("costs", "matrix", "hours")
_RECORDS = ("workers", "tasks", "nodes", "professors", "courses", "quotas", "questions")
_PAIRS = ("edges", "pinned", "forbidden", "previous")
_SIDES_OF_POINTS = {"worker_points": "workers", "task_points": "tasks", "points": "nodes"}

Fields = dict[str, Any]


def with_plain_containers(request: Mapping[str, Any]) -> Fields:
    """A copy, of an instance or of a request that holds some."""
    fields = dict(request)
    if "instance" in fields:
        fields["instance"] = _inner(fields["instance"], "instance")
    if isinstance(items := fields.get("instances"), Iterable) and not isinstance(items, str | Mapping):
        fields["instances"] = [_inner(item, "instances", at) for at, item in enumerate(items)]
    for name in (*_RECORDS, *_PAIRS):
        if is_pandas(fields.get(name), "DataFrame"):
            fields[name] = _records(fields[name]) if name in _RECORDS else _pairs(fields[name], "nodes" in fields)
    for name, side in _SIDES_OF_POINTS.items():
        if is_pandas(fields.get(name), "DataFrame"):
            fields[name] = array_of(fields[name])[_order(fields, side, fields[name].index, name)]
    for name in _MATRICES:
        if is_pandas(fields.get(name), "DataFrame"):
            fields[name] = _aligned(fields, name)
        elif (entries := sparse_entries(fields.get(name))) is not None:
            _take_sparse(fields, name, entries)
        if isinstance(cells := fields.get(name), np.ndarray) and cells.dtype.kind == "b":
            fields[name] = cells.astype(np.int8)
    return fields


def _inner(instance: object, *place: str | int) -> object:
    try:
        return with_plain_containers(instance) if isinstance(instance, Mapping) else instance
    except ApiError as error:
        raise error.under(*place) from None


def _sides(fields: Fields) -> tuple[str, str]:
    return ("nodes", "nodes") if "nodes" in fields else ("workers", "tasks")


def _records(frame: Any) -> list[Fields]:
    """A row each, without its missing cells. With no column `id`, the index gives the ids."""
    rows = zip(frame.index.tolist(), frame.to_dict("records"), frame.notna().to_numpy().tolist(), strict=True)
    return [
        {"id": label} | {key: value for (key, value), is_there in zip(row.items(), present, strict=True) if is_there}
        for label, row, present in rows
    ]


def _pairs(frame: Any, is_pool: bool) -> list[Any]:
    """By the columns' names if they are an edge's, and otherwise by their order."""
    if is_pool or not {"worker", "task"} <= set(frame.columns):
        return list(frame.itertuples(index=False, name=None))
    return [{key: value for key, value in row.items() if key != "id"} for row in _records(frame)]


def _aligned(fields: Fields, name: str) -> Any:
    frame, (left, right) = fields[name], _sides(fields)
    rows, columns = _order(fields, left, frame.index, name), _order(fields, right, frame.columns, name)
    return array_of(frame)[rows][:, columns]


def _order(fields: Fields, side: str, labels: Any, name: str) -> list[int] | slice:
    """Where each member of a side stands among the labels. If the side is not listed, the labels become it."""
    ids = values_in(body_of(labels.tolist()), decimals=True)
    if fields.get(side) is None:
        fields[side] = ids
        return slice(None)
    members = _ids_of(fields, side)
    position = {str(label): at for at, label in enumerate(ids)}
    strangers = [member for member in members if str(member) not in position]
    if strangers and ids == list(range(len(ids))):  # a frame that was given no labels
        return slice(None)
    if strangers:
        raise invalid((name,), f"The DataFrame has no label {quoted(str(strangers[0]))}, which is among the {side}.")
    if len(members) != len(ids):
        raise invalid((name,), f"The DataFrame has {counted(len(ids), 'label')} for {len(members):,} {side}.")
    return [position[str(member)] for member in members]


def _ids_of(fields: Fields, side: str) -> list[Any]:
    members = fields[side] = values_in(body_of(fields[side]), decimals=True)
    if not isinstance(members, list):
        raise invalid((side,), "Expected a list.")
    return [member.get("id") if isinstance(member, dict) else member for member in members]


def _take_sparse(fields: Fields, name: str, entries: Entries) -> None:
    """Among costs, the stored entries are the allowed pairs. Anywhere else, the others are zeros."""
    if name != "costs":
        fields[name] = fields[name].toarray()
        return
    if fields.get("edges") is not None:
        raise invalid(("costs",), "The allowed pairs are given as costs and as edges. Give only one.")
    sides, values = _sides(fields), entries.values.astype(np.int8) if entries.values.dtype == bool else entries.values
    kept = np.isfinite(values) & ((entries.rows != entries.columns) | (sides[0] != sides[1]))
    ends = []
    for side, count, numbers in zip(sides, entries.shape, (entries.rows, entries.columns), strict=True):
        if fields.get(side) is None:
            fields[side] = range(count)
        if len(ids := _ids_of(fields, side)) != count:
            shape = " x ".join(map(str, entries.shape))
            raise invalid(("costs",), f"The matrix is {shape}, but there are {len(ids):,} {side}.")
        ends.append([ids[at] for at in numbers[kept].tolist()])
    del fields["costs"]
    fields["edges"] = list(zip(*ends, values[kept].tolist(), strict=True))
