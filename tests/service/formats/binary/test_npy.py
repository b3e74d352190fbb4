import gzip
import io
import pickle

import numpy as np
import pytest

import matchproof
from service.cli import main
from tests.service.formats.binary.support import damaged, npy, post
from tests.service.support import call

COSTS = np.array([[4, 9, 7], [3, 5, 6]])


@pytest.mark.parametrize("dtype", ["i1", ">u2", "i4", "u8", "f2", "f4", "f8", ">f8"])
def test_an_array_is_the_matrix_of_its_numbers(dtype):
    expected = call("solve", {"costs": COSTS.tolist(), "maximize": True, "worker_defaults": {"max": 2}})
    for order, version in (("C", (1, 0)), ("F", (2, 0)), ("C", (3, 0))):
        body = npy(COSTS.astype(dtype, order=order), version=version)
        assert post(body, maximize="true", **{"worker_defaults.max": "2"}) == expected


@pytest.mark.parametrize(
    "fields",
    [{}, {"maximize": True}, {"size": "any"}, {"size": 9}, {"size": 99}, {"bottleneck": True}, {"algorithm": "flow"}],
)
@pytest.mark.parametrize("holes", [0.3, 0.98])
def test_floats_are_proved_for_the_numbers_that_json_would_have(fields, holes):
    rng = np.random.default_rng(1)
    costs = np.where(rng.random((70, 80)) < holes, np.nan, rng.normal(size=(70, 80)))
    instance = {"costs": np.where(np.isnan(costs), None, costs).tolist(), **fields}
    answer, expected = post(gzip.compress(npy(costs)), **fields), call("solve", instance)
    assert [answer.get(key) for key in ("status", "objective")] == [
        expected.get(key) for key in ("status", "objective")
    ]
    assert call("verify", {"instance": instance, "answer": answer})["exact"]
    assert matchproof.verify(npy(costs), expected, **fields)["exact"]


def test_integers_of_all_64_bits_are_exact():
    costs = np.array([[2**64 - 1, 2**64 - 2], [1, 1]], np.uint64)
    assert post(npy(costs))["objective"] == 2**64 - 1


def test_a_pool_numbers_its_nodes():
    assert post(npy([[0, 2.5], [2.5, 0]]), "solve/pairing")["assignments"] == [{"a": 0, "b": 1, "cost": 2.5}]


def npz():
    np.savez(file := io.BytesIO(), COSTS)
    return file.getvalue()


def reshaped(shape, cells=COSTS):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<i8", "fortran_order": False, "shape": shape})
    return file.getvalue() + cells.tobytes()


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (npy(COSTS)[:-1], 400, "cut short"),
        (npy(COSTS)[:40], 400, "cut short"),
        (npy(COSTS)[:7], 400, "cut short"),
        (npy(COSTS) * 2, 400, "second array"),
        (reshaped((10**9, 10**9)), 400, "but 48 follow"),
        (reshaped((-2, -3)), 400, "whole numbers"),
        (reshaped((10**9, 0), COSTS[:0]), 413, "rows or columns"),
        (reshaped((10**20, 0), COSTS[:0]), 400, "too large"),
        (npy(COSTS.astype(object)), 422, "pickle"),
        (npy(COSTS.astype(complex)), 422, "complex"),
        (npy(COSTS.astype(str)), 422, "text"),
        (npy(np.zeros((2, 2), [("cost", "f8")])), 422, "records"),
        (npy([1.0, 2.0]), 422, "this array has 1"),
        (pickle.dumps(COSTS), 400, "pickle"),
        (npz(), 400, ".npz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(body, status, words):
    problem = post(body)
    assert problem["status"] == status and words in problem["detail"]


def test_the_limit_on_cells_holds():
    assert post(npy(COSTS * 0.5), settings={"max_pairs": 5})["setting"] == "MATCHPROOF_MAX_PAIRS"


def test_a_damaged_file_is_solved_or_refused():
    rng = np.random.default_rng(0)
    statuses = {post(damaged(npy(COSTS / 7), rng))["status"] for _ in range(400)}
    assert {"optimal", 400} <= statuses <= {"optimal", 400, 413, 422}


def test_the_command_solves_and_verifies_a_file(tmp_path):
    costs, answer = str(tmp_path / "costs.npy"), str(tmp_path / "answer.json")
    np.save(costs, COSTS / 7)
    assert main(["solve", costs, "--set", "maximize=true", "-o", answer]) == 0
    assert (main(["verify", costs, answer, "--set", "maximize=true"]), main(["verify", costs, answer])) == (0, 1)
