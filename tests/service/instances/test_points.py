"""Points in place of costs, against the manual's own definition of each cost."""

import re
from copy import deepcopy

import numpy as np
import pytest

import matchproof
from solvers.model.points import METRICS
from tests.service.support import ROOT, call, refusal

MANUAL = {}
exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/large.md").read_text("utf-8"), re.DOTALL)[1], MANUAL)


def cloud(seed, count):
    return np.random.default_rng(seed).uniform([-90, -180], [90, 360], (count, 2)).tolist()


def with_matrix(instance, places):
    """The same instance, with the costs that the manual gives."""
    rest = {key: value for key, value in instance.items() if "points" not in key and key != "metric"}
    left, right = (instance.get(side) or instance["points"] for side in ("worker_points", "task_points"))
    metric = instance.get("metric", "euclidean")
    return rest | {"costs": [[MANUAL["cost"](one, other, metric, places) for other in right] for one in left]}


TWO_SIDES = {"worker_points": cloud(0, 60), "task_points": cloud(1, 75)}
POOL = {"nodes": [f"n{k}" for k in range(67)], "points": cloud(2, 67)}
REPEATED = {"worker_points": cloud(3, 3) * 20, "task_points": cloud(4, 5) * 15}


@pytest.mark.parametrize(
    "instance",
    [
        *(TWO_SIDES | {"metric": metric} for metric in METRICS),
        TWO_SIDES | {"maximize": True, "worker_defaults": {"min": 1}},
        TWO_SIDES | {"worker_defaults": {"max": 2}, "task_defaults": {"min": 1}},
        TWO_SIDES | {"task_defaults": {"min": 1}},
        TWO_SIDES | {"size": "any", "worker_defaults": {"priority": 20}},
        TWO_SIDES | {"forbidden": [[0, 0]], "bottleneck": True},
        TWO_SIDES | {"max_pair_cost": 25},
        REPEATED | {"size": 40},
        REPEATED | {"task_defaults": {"min": 1}},
        POOL,
        POOL | {"nodes": [{"id": k, "priority": k} for k in range(67)], "size": "any"},
        POOL | {"maximize": True},
    ],
    ids=lambda instance: "-".join(str(value)[:12] for key, value in instance.items() if "points" not in key),
)
def test_the_answer_is_proved_for_every_pair_of_the_manuals_matrix(instance):
    answer = call("solve", instance)
    assert call("verify", {"instance": instance, "answer": answer})["exact"]
    assert call("verify", {"instance": with_matrix(instance, answer["cost_decimals"]), "answer": answer})["exact"]


def test_many_points_need_no_pairs_to_be_listed(monkeypatch):
    instance = {"worker_points": cloud(0, 1200), "task_points": cloud(1, 1200)}
    answer = call("solve", instance, max_pairs=5000)
    assert call("verify", {"instance": instance, "answer": answer}, max_pairs=5000)["exact"]
    assert "With bottleneck" in refusal("solve", instance | {"bottleneck": True}, max_pairs=5000)["detail"]
    near = call("solve", instance | {"bottleneck": True, "max_pair_cost": 6}, max_pairs=5000)
    assert near["status"] == "optimal" and 5.9 < near["worst"] <= 6
    answer["certificate"]["objective"]["per_pair"] = 10**6
    monkeypatch.setattr("solvers.checker.unlisted.cells._MOST_CELLS", 1000)
    verdict = call("verify", {"instance": instance, "answer": answer}, max_pairs=5000)
    assert (verdict["feasible"], verdict["optimal"]) == (True, False)
    assert "than can be listed" in verdict["proof_faults"][0]


def test_a_proof_that_holds_only_for_the_plans_own_pairs_is_rejected():
    answer = call("solve", TWO_SIDES)
    worse = deepcopy(answer["assignments"])
    worse[0]["task"], worse[1]["task"] = worse[1]["task"], worse[0]["task"]
    ends = [(TWO_SIDES["worker_points"][each["worker"]], TWO_SIDES["task_points"][each["task"]]) for each in worse]
    costs = [MANUAL["cost"](*both, "euclidean", answer["cost_decimals"]) for both in ends]
    forged = {"workers": {str(worker): cost - 1000 for worker, cost in enumerate(costs)}, "per_pair": 1000}
    claim = {"assignments": worse, "certificate": answer["certificate"] | {"objective": forged}}
    verdict = call("verify", {"instance": TWO_SIDES, "answer": claim})
    assert verdict["feasible"] and not verdict["optimal"] and verdict["bound"] <= answer["objective"]


def test_a_smaller_plan_cannot_pass_for_the_largest():
    answer = call("solve", TWO_SIDES | {"size": 59})
    answer["certificate"]["size"] = {"workers": {str(each["worker"]): 1 for each in answer["assignments"]}}
    assert not call("verify", {"instance": TWO_SIDES, "answer": answer})["optimal"]


def test_arrays_batches_and_questions():
    arrays = {key: np.array(points) for key, points in TWO_SIDES.items()}
    answer = matchproof.solve(arrays)
    assert answer == matchproof.solve(TWO_SIDES) == matchproof.batch([arrays])["answers"][0]
    assert matchproof.explain(arrays, [{"ask": "next_best"}])["base"]["objective"] == answer["objective"]


@pytest.mark.parametrize(
    ("left", "right", "places", "objective"),
    [
        ([[0, 0]], [[3, 4]], 11, 5),
        ([[1]], [[1]], 0, 0),
        ([[0]], [[10**13]], 0, 10**13),
        ([[0]], [[1e30]], -16, 10**30),
        ([], [[1]], 0, 0),
    ],
)
def test_the_default_places(left, right, places, objective):
    answer = call("solve", {"worker_points": left, "task_points": right})
    assert (answer["cost_decimals"], answer["objective"]) == (places, objective)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"task_points": [[1, None]]}, "/task_points/0/1: A coordinate must be a finite number"),
        ({"task_points": [[1, 1e200]]}, "/task_points/0/1: A coordinate must be within"),
        ({"task_points": [[200, 1]], "metric": "haversine"}, "/task_points/0/0: A latitude is from -90 to 90, not 200"),
        ({"task_points": [[1, 1, 1]], "metric": "haversine"}, "3 coordinates"),
        ({"task_points": [[0, 0]], "metric": "cosine"}, "/task_points/0: This point is all zeros"),
        ({"task_points": [[1]]}, "1 coordinate, and those of the workers 2"),
        ({"task_points": [[]]}, "from 1 to"),
        ({"task_points": None}, "Give both"),
        ({"workers": ["a", "b"]}, "1 point for 2 workers"),
        ({"costs": [[1]]}, "as points and as costs"),
        ({"workers": [{"id": "a", "can_do": [0]}]}, "as points and as can_do"),
        ({"metric": "euclidian"}, '"euclidean"'),
        ({"cost_decimals": 30}, "places"),
        ({"worker_points": None, "task_points": None, "costs": [[1]], "metric": "cosine"}, "does not have"),
    ],
)
def test_a_refusal_names_its_place_and_cause(fields, words):
    assert words in refusal("solve", {"worker_points": [[1, 2]], "task_points": [[3, 4]]} | fields)["detail"]
