"""Valid requests that probably do not mean what they say."""

import pytest

from tests.service.support import call

STAFF = {"professors": [{"id": "Ann", "preferences": ["X", "Y"]}, {"id": "Bo", "preferences": ["Y", "X"]}]}
REPLAN = STAFF | {"change_penalty": 5}


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (REPLAN | {"previous": [["Ann", "X"], ["bo ", "Y"]]}, 'professor "bo " is ignored. Did you mean "Bo"?'),
        (REPLAN | {"previous": [["X", "Ann"]]}, "No entry of previous is an allowed [professor, course] pair"),
        (REPLAN, "There is no previous plan"),
        (STAFF | {"size": "any"}, "No assignment improves the objective"),
        ({"professors": ["A"], "courses": ["X"]}, "No professor has preferences or can_teach"),
        ({"edges": [["", "x"]]}, 'a worker named ""'),
        ({"workers": ["a", ""], "costs": [[1], [2]]}, 'a worker named ""'),
        ({"tasks": [{"id": "x", "slot": ""}], "costs": [[1]]}, 'a slot named ""'),
    ],
)
def test_a_likely_slip_gets_one_warning(instance, words):
    (warning,) = call("solve", instance)["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    "instance", [REPLAN | {"previous": [["Ann", "X"], ["Retired", "Y"]]}, {"edges": [['a,"', '",""'], ["b", '"']]}]
)
def test_an_ordinary_request_gets_none(instance):
    assert call("solve", instance)["warnings"] == []
