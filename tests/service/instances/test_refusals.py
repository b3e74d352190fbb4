"""Valid JSON that is no valid instance: each refusal names the place and the cause."""

import orjson
import pytest

from tests.service.support import call, refusal

ONE = {"costs": [[1]]}
NAMED = {"workers": ["ana", "bo"], "tasks": ["weld"], "edges": [["ana", "weld"]]}
STAFF = [{"id": "P", "can_teach": ["Logic"]}]


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        ([], "", "Expected an object"),
        (ONE | {"\0plain": 1}, "/\0plain", "Unknown field"),
        ({"node": []}, "/node", 'Did you mean "nodes"?'),
        (b'{"size": 1, "previous": [' + b"[0, 0]," * 30_000 + b'[0, 0]], "size": 2}', "/size", '"size" appears twice'),
        ({"instance": ONE}, "/instance", "in a wrapper"),
        ({"nodes": ["x", "y"], "edges": [{"a": "x", "b": "y"}]}, "/edges/0", "In a pairing, an edge is a list"),
        (ONE | {"quotas": [["q", 1]]}, "/quotas/0", "The fields here are id, min, max"),
        ({}, "", "costs, edges or a can_do"),
        (ONE | {"edges": []}, "/costs", "only one"),
        (ONE | {"maximise": True}, "/maximise", 'Did you mean "maximize"?'),
        (ONE | {"workers": [{"id": 1, "mx": 2}]}, "/workers/0/mx", 'Did you mean "max"?'),
        (ONE | {"quotas": [{"id": 1, "task": []}]}, "/quotas/0/task", 'Did you mean "tasks"?'),
        (ONE | {"workers": [{"max": 2}]}, "/workers/0/id", "missing"),
        (ONE | {"algorithm": "hungarain"}, "/algorithm", 'Did you mean "hungarian"?'),
        (ONE | {"algorithm": "hopcroft-karp"}, "/algorithm", "These can: auto, hungarian, flow, blossom"),
        (ONE | {"maximize": 1}, "/maximize", "true or false"),
        (ONE | {"size": -1}, "/size", '"most", "any" or a whole number'),
        (ONE | {"size": True}, "/size", "boolean"),
        (ONE | {"time_limit": 0}, "/time_limit", "above 0"),
        (ONE | {"change_penalty": -1}, "/change_penalty", "negative"),
        (ONE | {"size": "any", "bottleneck": True}, "/bottleneck", "empty plan"),
        ({"costs": [[1, 2], [3]]}, "/costs/1", "ragged"),
        ({"costs": [1, 2]}, "/costs/0", "A row is a list"),
        ({"costs": [[1, True]]}, "/costs/0/1", "boolean true"),
        ({"costs": [["1,5"]]}, "/costs/0/0", "decimal comma"),
        ({"costs": [["NaN"]]}, "/costs/0/0", "write null"),
        (b'{"costs": [[1e999]]}', "/costs/0/0", "out of range"),
        (b'{"costs": [[1e-99999999999999999999]]}', "/costs/0/0", "out of range"),
        (b'{"costs": [[' + b"9" * 50_000 + b"]]}", "/costs/0/0", "out of range"),
        ({"workers": [1], "tasks": [1, 2], "costs": [[1], [2]]}, "/costs", "transposed"),
        (b'{"costs": [[1]], "costs": [[2]]}', "", '"costs" appears twice'),
        (b'{"costs": [[1]], "workers": [{"id": 1, "id": 2}]}', "/workers/0", '"id" appears twice'),
        (b'{"edges": [{"worker": 1, "task": 2, "task": 3}]}', "/edges/0", '"task" twice'),
        ({"workers": [1, "1"], "edges": []}, "/workers/1", "also at /workers/0"),
        ({"workers": [*range(3000), 1.5], "edges": []}, "/workers/3000", "string or an integer"),
        ({"edges": [[0, 0, 1], [0, 1]]}, "/edges/1", "has no cost"),
        ({"edges": [[0, 0, 1, 5]]}, "/edges/0", "decimal comma"),
        ({"edges": [[0, 0, None]]}, "/edges/0/2", "Leave out"),
        ({"edges": [[0, 0, 1], [1, 1, 1], ["0", 0, 2]]}, "/edges/2", "repeats the pair at /edges/0"),
        ({"edges": [{"worker": 0, "task": 0, "cots": 1}]}, "/edges/0/cots", 'Did you mean "cost"?'),
        (NAMED | {"edges": [["bo", "weld"], ["Ana", "weld"]]}, "/edges/1/0", 'Did you mean "ana"?'),
        (NAMED | {"edges": [{"worker": "bo", "task": "wled"}]}, "/edges/0/task", 'Did you mean "weld"?'),
        (NAMED | {"forbidden": [["ana", "wled"]]}, "/forbidden/0/1", 'Did you mean "weld"?'),
        (NAMED | {"pinned": [["bo", "weld"]]}, "/pinned/0", "not among those allowed"),
        (NAMED | {"pinned": [["ana", "weld"]], "forbidden": [["ana", "weld"]]}, "/pinned/0", "forbidden"),
        (NAMED | {"pinned": [["ana"]]}, "/pinned/0", "two ids"),
        (NAMED | {"quotas": [{"id": "q", "workers": ["ana", "cy"]}]}, "/quotas/0/workers/1", 'no worker "cy"'),
        (NAMED | {"quotas": [{"id": "q", "min": 2, "max": 1}]}, "/quotas/0", "above the max"),
        (NAMED | {"quotas": [{"id": "q"}, {"id": "q"}]}, "/quotas/1", "listed twice"),
        (ONE | {"pinned": [[0, 5]]}, "/pinned/0/1", "numbered 0 to 0"),
        (ONE | {"workers": [{"id": 0, "min": 2}], "worker_defaults": {"max": 1}}, "/workers/0", "worker_defaults"),
        (ONE | {"workers": [{"id": 0, "max": 1.5}]}, "/workers/0/max", "whole number"),
        (ONE | {"workers": [{"id": 0, "load_costs": [2, 1]}]}, "/workers/0/load_costs/1", "never decrease"),
        ({"tasks": ["a"], "workers": [0, {"id": 1, "can_do": ["a", "b"]}]}, "/workers/1/can_do/1", 'no task "b"'),
        ({"professors": STAFF, "courses": ["Logik"]}, "/professors/0/can_teach/0", 'no course "Logic". Did you mean'),
        (
            {"professors": [{"id": 0, "preferences": [1, [2, 3]]}], "courses": [1, 2]},
            "/professors/0/preferences/1/1",
            "3",
        ),
        ({"professors": [{"id": 0, "preferences": [1, 2, 1]}]}, "/professors/0/preferences/2", "better rank"),
        ({"professors": [{"id": 0, "min_load": 2, "max_load": 1}]}, "/professors/0", "min_load of 2"),
        ({"proffesors": STAFF, "courses": []}, "/proffesors", 'Did you mean "professors"?'),
        ({"nodes": [0, 1], "edges": [[0, 1], [1, 1]]}, "/edges/1", "itself"),
        ({"nodes": [0, 1], "edges": [[0, 1, 1], [1, 0, 2]]}, "/edges/1", "repeats"),
        ({"nodes": [0, 1], "edges": [{"worker": 0, "task": 1}]}, "/edges/0", "a list"),
        ({"nodes": [0, 1], "costs": [[0, 1], [2, 0]]}, "/costs/1/0", "symmetric"),
        ({"nodes": [0], "costs": [[0, 1]]}, "/costs", "1 x 2"),
        ({"nodes": [{"id": 0, "min": 2}], "edges": []}, "/nodes/0/min", "0 or 1"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_the_place_and_the_cause(document, pointer, words):
    problem = refusal("solve", document)
    assert problem["status"] == 422
    assert problem["errors"][0]["pointer"] == pointer
    assert words in problem["errors"][0]["message"]


@pytest.mark.parametrize(
    "document",
    [
        {"\x01" * 9000 + str(at): 1 for at in range(50)},
        {"workers": ["a"], "edges": [["😀" * 9000 + str(at), 0] for at in range(50)]},
        {"costs": [["x" * 9000] * 50] * 50},
        {"workers": [None] * 200_000},
    ],
    ids=range(4),
)
def test_an_error_stays_small(document):
    problem = refusal("solve", document)
    assert 0 < len(problem["errors"]) <= 20 and len(orjson.dumps(problem)) < 8192


@pytest.mark.parametrize("twins", [("Ana", "ana"), ("ana", "ana "), ("caf\u00e9", "cafe\u0301"), ("a b", "a\u00a0b")])
def test_ids_that_look_alike_get_a_warning_and_stay_apart(twins):
    answer = call("solve", {"edges": [[twins[0], 0], ["bo", 1], [twins[1], 2]]})
    assert answer["size"] == 3
    assert len(answer["warnings"]) == 1 and "differ only by" in answer["warnings"][0]
