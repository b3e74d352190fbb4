"""`import matchproof`: the operations, with the values and containers that people have."""

import copy
import doctest
import json
import pickle
from datetime import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import matchproof
from service import embedded
from solvers import library
from tests.service.support import ROOT, call, refusal

COSTS = [[4, 9, 7], [3, 5, 6]]
FRAME = pd.DataFrame([[4, np.nan, 7], [3, 5, 6]], index=["ana", "bo"], columns=["weld", "paint", "pack"])


def pairs_of(answer):
    return [tuple(each.values())[:2] for each in answer["assignments"]]


@pytest.mark.parametrize("module", [matchproof, embedded, library], ids=lambda module: module.__name__)
def test_the_docstrings_show_real_calls(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed


@pytest.mark.parametrize("file", sorted((ROOT / "examples").glob("*.json"))[:4], ids=lambda file: file.stem)
def test_an_answer_is_the_one_that_http_gives(file):
    expected = call("solve", file.read_bytes())
    for source in (file, str(file), file.read_bytes(), file.read_text(), json.loads(file.read_text())):
        assert matchproof.solve(source, decimals=True) == expected
    assert matchproof.verify(file, matchproof.solve(file))["optimal"]


def test_a_refusal_holds_the_problem_document():
    instance = {"costs": COSTS, "maximise": True}
    with pytest.raises(matchproof.Error, match="maximize") as caught:
        matchproof.solve(instance)
    assert caught.value.problem == refusal("solve", instance) == pickle.loads(pickle.dumps(caught.value)).problem


@pytest.mark.parametrize(
    "costs",
    [
        *(np.array(COSTS, dtype) for dtype in ("i1", "u2", ">i4", "u8", "f2", "f4", ">f8", "g", "O")),
        np.asfortranarray(COSTS),
        np.array([[7, 0, 9, 0, 4], [6, 0, 5, 0, 3]])[:, ::-2],
        [np.array(row) for row in COSTS],
        ((np.int8(4), np.float32(9), Decimal(7)), range(3, 8, 2)),
        np.ma.array([[4, 0, 7], [3, 5, 0]], mask=[[0, 1, 0], [0, 0, 1]]),
        pd.DataFrame([[4, None, 7], [3, 5, 6]], dtype="Int64"),
        sparse.csr_array(COSTS),
        sparse.lil_matrix(COSTS),
    ],
    ids=lambda costs: f"{type(costs).__name__}-{getattr(costs, 'dtype', '')}",
)
def test_every_container_gives_the_same_plan(costs):
    answer = matchproof.solve({"costs": costs, "size": np.int64(2)})
    assert (answer["objective"], pairs_of(answer)) == (9, [(0, 0), (1, 1)])
    assert matchproof.verify({"costs": costs, "size": 2}, answer)["optimal"]
    if not isinstance(costs, tuple):
        result = matchproof.assign(costs, size=np.int64(2))
        assert (result.objective, result.tasks.tolist(), result.proved) == (9, [0, 1], True)


def test_booleans_are_ones_and_zeros():
    costs = np.eye(3, dtype=bool)
    assert matchproof.solve({"costs": costs, "maximize": np.True_})["objective"] == 3
    assert (matchproof.assign(costs, maximize=True).objective, matchproof.assign(costs).objective) == (3, 0)


def test_a_frame_is_matched_to_the_members_by_its_labels():
    assert pairs_of(matchproof.solve({"costs": FRAME})) == [("ana", "weld"), ("bo", "paint")]
    workers = pd.DataFrame({"max": [2, np.nan]}, index=["bo", "ana"])
    answer = matchproof.solve({"costs": FRAME, "workers": workers})
    assert (answer["objective"], [worker for worker, _ in pairs_of(answer)]) == (15, ["bo", "bo", "ana"])
    with pytest.raises(matchproof.Error, match='no label "cy"'):
        matchproof.solve({"costs": FRAME, "workers": ["ana", "cy"]})


def test_a_frame_of_edges():
    edges = pd.DataFrame({"cost": [1.5, 2], "task": ["x", "x"], "worker": ["a", "b"]})
    assert pairs_of(matchproof.solve({"edges": edges})) == [("a", "x")]


def test_a_sparse_matrix_allows_its_stored_entries_zeros_included():
    costs = sparse.coo_array(([0, 5], ([0, 1], [1, 1])), shape=(3, 2))
    answer = matchproof.solve({"costs": costs, "workers": ["a", "b", "c"]})
    assert (pairs_of(answer), answer["unassigned"]) == ([("a", 1)], {"workers": ["b", "c"], "tasks": [0]})
    assert len(matchproof.assign(costs).objective_prices.rule) == 5


def test_no_digit_is_lost_on_the_way_in_or_out():
    instance = {"costs": [[10**30 + 1, 10**30], [Decimal("0.1000000000000000000000001"), 0.5]]}
    answer = matchproof.solve({"costs": instance["costs"][1:]})
    assert isinstance(answer["objective"], float) and json.loads(json.dumps(answer))["objective"] == 0.1
    assert matchproof.verify({"costs": instance["costs"][1:]}, copy.deepcopy(answer))["warnings"] == []
    assert matchproof.solve({"costs": instance["costs"][:1]}, maximize=True)["objective"] in (10**30 + 1, 10**30)
    assert matchproof.assign([[2**53 + 1, None], [0.5, 0.5]]).objective == Decimal(2**53) + Decimal("1.5")


def test_sets_and_generators_are_lists():
    workers = ({"id": np.str_(name), "can_do": {"x", "y"}, "priority": 10**20} for name in "ab")
    assert matchproof.solve({"workers": workers})["size"] == 2


def test_what_json_cannot_hold_is_refused_with_its_place():
    loop = []
    loop.append(loop)
    for value, words in ((1j, "/costs/0/1.*complex"), (loop, "too deep"), (datetime(2030, 1, 1), "Expected a number")):
        with pytest.raises(matchproof.Error, match=words):
            matchproof.solve({"costs": [[1, value]]})


def test_the_limits_of_a_server_apply_only_when_asked_for(monkeypatch):
    monkeypatch.setenv("MATCHPROOF_MAX_PAIRS", "4")
    assert matchproof.solve({"costs": COSTS, "time_limit": 10**6})["warnings"] == []
    with pytest.raises(matchproof.Error) as caught:
        matchproof.solve({"costs": COSTS}, limits=True)
    assert caught.value.problem["status"] == 413


def test_each_operation_takes_its_parts_or_the_whole_request():
    instance, questions = {"costs": FRAME}, [{"ask": "ban", "pair": ("ana", "weld")}]
    assert matchproof.explain(instance, questions) == matchproof.explain({"instance": instance, "questions": questions})
    assert matchproof.batch(iter([instance])) == matchproof.batch({"instances": [instance]})
    assert matchproof.batch([instance])["answers"] == [matchproof.solve(instance)]
    assert matchproof.decompose(np.eye(2), seed=1) == matchproof.decompose({"matrix": [[1, 0], [0, 1]], "seed": 1})
