from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.service.formats.binary.support import arrow, damaged, post
from tests.service.support import call

EDGES = {
    "worker": ["zoë", 'b"o\\\n, longer than a view', "zoë", ""],
    "task": [7, 7, -3, 10**12],
    "cost": [4.25, 0.1, 5.0, 1.0],
}


def as_json(columns, **fields):
    return call("solve", {"edges": list(zip(*columns.values(), strict=True)), **fields})


@pytest.mark.parametrize(
    "body",
    [
        arrow(EDGES),
        arrow(EDGES, rows=1),
        arrow(EDGES, compression="zstd"),
        arrow(EDGES, compression="lz4", new=pa.ipc.new_file),
        arrow(dict(reversed(EDGES.items()))),
        arrow(EDGES | {"worker": pa.array(EDGES["worker"], pa.large_string())}),
        arrow(
            {name: pa.array(EDGES[name]).dictionary_encode() for name in ("worker", "task")} | {"cost": EDGES["cost"]},
            rows=3,
        ),
        arrow(
            EDGES
            | {"worker": pa.chunked_array([pa.array(EDGES["worker"][k : k + 2]).dictionary_encode() for k in (0, 2)])}
        ),
        arrow(EDGES | {"cost": pa.array([Decimal(str(cost)) for cost in EDGES["cost"]])}),
        arrow(EDGES | {"cost": pa.array([Decimal(str(cost)) for cost in EDGES["cost"]], pa.decimal128(38, 30))}),
        arrow(pa.Table.from_pandas(pd.DataFrame(EDGES, index=[5, 1, 8, 2]).astype({"worker": "category"}))),
        arrow(EDGES | {"worker": pa.array(EDGES["worker"], pa.string_view())}, rows=3),
        arrow(
            EDGES
            | {
                "worker": pa.chunked_array([pa.array(EDGES["worker"][:k]).dictionary_encode()[k - 2 :] for k in (2, 4)])
            },
            emit_dictionary_deltas=True,
        ),
    ],
    ids=range(13),
)
def test_a_stream_is_the_edges_of_its_rows(body):
    assert post(body) == as_json(EDGES)


def test_small_integers_are_numbered_in_order_of_use():
    columns = {"worker": np.array([2, 0, 2], np.uint8), "task": np.array([1, 1, 5], np.int16)}
    assert post(arrow(columns)) == as_json({name: column.tolist() for name, column in columns.items()})


def test_fields_come_from_the_metadata_and_the_query_wins():
    body = arrow(EDGES, {"maximize": "true", "size": "2", "worker_defaults": '{"max": 2}'})
    assert post(body, size="1") == as_json(EDGES, maximize=True, size=1, worker_defaults={"max": 2})
    assert "maximize" in post(arrow(EDGES, {"maximise": "true"}))["detail"]


def test_limits_of_pairs_and_a_pool():
    fields = {"worker_defaults.max": "9", "task_defaults.max": "9"}
    assert post(arrow({"worker": [0], "task": [0], "max": [3]}), **fields)["size"] == 3
    assert post(arrow({"a": ["x", "y"], "b": ["y", "z"], "cost": [2, 1]}), "solve/pairing")["objective"] == 1


def test_an_empty_stream_has_an_empty_plan():
    assert post(arrow(pa.table(EDGES).slice(0, 0)))["size"] == 0


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (arrow(EDGES)[:-30], 400, "cut short"),
        (arrow(EDGES, rows=2)[:-8], 400, "no end mark"),
        (arrow(EDGES) * 2, 400, "one stream"),
        (arrow({"worker": [1]}), 422, '"task" is missing'),
        (arrow({"worker": [1], "task": [1], "costs": [1]}), 422, 'Did you mean "cost"'),
        (arrow(EDGES | {"task": [1.5] * 4}), 422, "type double"),
        (arrow(EDGES | {"cost": ["1"] * 4}), 422, "type string"),
        (arrow(EDGES | {"task": [1, 2, None, 4]}, rows=2), 422, '/edges/2: The column "task" is null'),
        (arrow(EDGES | {"cost": [1, np.nan, 3, 4]}), 422, '/edges/1: The column "cost" is NaN'),
        (arrow(EDGES | {"max": [1, 1, 1, -1]}), 422, "/edges/3"),
        (arrow(EDGES | {"task": [1, 2, 1, 3]}), 422, "repeats the pair"),
        (arrow(EDGES, new=pa.ipc.new_file)[:-3], 400, "no footer"),
        (arrow(EDGES).replace("ë".encode(), b"\xff\xff"), 422, "not UTF-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(body, status, words):
    problem = post(body)
    assert problem["status"] == status and words in problem["detail"]


def test_a_stream_is_measured_before_it_is_unpacked():
    body = arrow({"worker": np.zeros(10**5, int), "task": np.zeros(10**5, int)}, compression="zstd")
    assert len(body) < 10**4 and "unpacks to" in post(body, settings={"max_body_bytes": 10**6})["detail"]


@pytest.mark.parametrize(
    ("strings", "options"),
    [
        (pa.string(), {}),
        (pa.string_view(), {"new": pa.ipc.new_file}),
        (pa.large_string(), {"compression": "lz4"}),
        (pa.string_view(), {"compression": "zstd"}),
    ],
)
def test_a_damaged_stream_is_solved_or_refused(strings, options):
    rng = np.random.default_rng(0)
    columns = EDGES | {"worker": pa.array(EDGES["worker"], strings), "task": pa.array(list("xxyz")).dictionary_encode()}
    body = arrow(columns, {"size": "2"}, rows=3, **options)
    statuses = {post(damaged(body, rng))["status"] for _ in range(400)}
    assert {"optimal", 400} <= statuses <= {"optimal", "infeasible", 400, 413, 422}
