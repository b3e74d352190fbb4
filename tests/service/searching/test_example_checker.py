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
