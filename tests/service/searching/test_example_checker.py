"""The stand-alone checker of trees, on the service's answers. It shares no code with the service."""

import pytest

from tests.service.searching.terms import check, exactly, term
from tests.service.support import call


def searched(instance):
    answer = call("solve", instance | {"algorithm": "branch-and-price"})
    assert all("steps" in proof for proof in answer["certificate"].values())
    return answer


@pytest.mark.parametrize("seed", range(40))
def test_it_accepts_true_answers_and_no_smaller_plan(seed):
    answer = searched(instance := term(seed))
    check(exactly(instance), exactly(answer))
    if answer["assignments"] and instance.get("size") != "any":
        with pytest.raises(SystemExit, match="not proved"):
            check(exactly(instance), exactly(answer | {"assignments": answer["assignments"][1:]}))


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"rank_costs": [0, 5]},
        {"rank_costs": "greedy", "forbidden": [["Turing", "Lab"]]},
        {"rank_costs": "generous", "default_cost": 1, "course_defaults": {"sections": 4}},
        {"default_cost": 7.5, "pair_max": 1, "max_pair_cost": 8, "even": "professors", "compact": True},
        {"previous": [{"professor": "Turing", "course": "Lab"}], "change_penalty": 3, "size": 2},
    ],
    ids=str,
)
def test_it_reads_a_departments_words(fields):
    def hour(start):
        return [{"start": f"2027-03-01T{start}:00+01:00", "end": f"2027-03-01T{start}:50+01:00"}]

    instance = {
        "professors": [
            {"id": "Noether", "preferences": ["Algebra", ["Logic", "Lab"]], "max_credits": 7, "cost_factor": 2},
            {"id": "Turing", "preferences": ["Logic"], "can_teach": ["Lab", "Algebra"], "unavailable": hour(11)},
        ],
        "courses": [
            {"id": "Algebra", "credits": 4, "times": hour(11)},
            {"id": "Logic", "credits": 3, "times": hour(12), "required": True, "sections": 1},
            {"id": "Lab", "credits": 2, "sections": 2},
        ],
        "professor_defaults": {"min_rest": 15},
    } | fields
    check(exactly(instance), exactly(searched(instance)))
