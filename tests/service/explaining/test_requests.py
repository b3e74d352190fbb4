"""The format, the words, the refusals and the limits."""

import random
from decimal import Decimal

import pytest

from service.operations.catalogue import OPERATIONS, perform
from service.runtime.work import Work
from service.schemas.examples import EXAMPLES
from service.schemas.explain import Explanation
from service.schemas.validation import adapter_of
from solvers import solving
from solvers.analysis import ranking
from tests.service.explaining.cases import FAMILIES, Case
from tests.service.support import DEFAULTS, call, encoded, refusal

SHOP = {"workers": ["ana", "bo", "cy"], "tasks": ["weld", "paint"], "costs": [[4, 6], [3, 2], [7, None]]}
POOL = {"nodes": ["ana", "bo", "cy"], "edges": [["ana", "bo"], ["bo", "cy"], ["ana", "cy"]]}
WHOLE = [{"ask": "who_is_assigned"}, {"ask": "closest_plan"}, {"ask": "next_best"}, {"ask": "score", "assignments": []}]


def ask(instance, kind, **fields):
    return call("explain", {"instance": instance, "questions": [{"ask": kind, **fields}]})["answers"][0]


@pytest.mark.parametrize("name", EXAMPLES["explain"])
def test_an_example_answers_each_question_in_order_beside_the_solve(name):
    request = EXAMPLES["explain"][name]["value"]
    result = call("explain", request)
    adapter_of(Explanation).validate_python(result)
    assert [answer["ask"] for answer in result["answers"]] == [question["ask"] for question in request["questions"]]
    assert result["base"] == call("solve", request["instance"])


def test_the_one_left_out_learns_the_rivals_and_the_price():
    answer = ask(SHOP, "why_unassigned", worker="cy")
    assert (answer["reason"], answer["if_assigned"]["objective_change"]) == ("others_preferred", 3)
    assert answer["group"] == {"workers": ["ana", "bo", "cy"], "tasks": []}
    assert answer["places"] == {"workers": [], "tasks": ["weld", "paint"]}
    assert answer["sentence"] == (
        "cy is left out. cy can only do weld, which is full. ana, bo and cy compete for weld and paint, with room for"
        " 2. If cy were assigned, the plan would be worse. cy would take weld. ana would give up weld and be left with"
        " nothing. The total cost would be 9 instead of 6, which is 3 more."
        " If weld had room for 2 assignments instead of 1, there would be room for cy as well."
    )


def test_the_group_is_the_few_who_compete_in_a_departments_words():
    staff = [{"id": f"P{at}", "can_teach": [f"C{at}"]} for at in range(50)]
    instance = {"professors": [*staff, {"id": "Noether", "can_teach": ["Algebra", "Logic"]}]}
    (course,) = call("solve", instance)["unassigned"]["courses"]
    answer = ask(instance, "why_unassigned", course=course)
    assert answer["reason"] == "too_few_places"
    assert answer["group"] == {"professors": [], "courses": ["Algebra", "Logic"]}
    assert "Algebra and Logic compete for Noether, with room for 1" in answer["sentence"]


def test_a_pair_that_only_costs_is_not_blamed_on_others():
    assert ask({"costs": [[5]], "size": "any"}, "why_unassigned", worker=0)["reason"] == "too_costly"


@pytest.mark.parametrize("listed", [{"courses": ["AI"]}, {"courses": [{"id": "AI"}]}, {}])
def test_a_course_without_sections_gets_its_first(listed):
    instance = {"professors": [{"id": "Turing", "preferences": ["AI"]}], "course_defaults": {"sections": 0}, **listed}
    assert ask(instance, "why_unassigned", course="AI")["reason"] == "ruled_out"
    assert ask(instance, "one_more", course="AI")["then"]["moves"]["add"] == [{"professor": "Turing", "course": "AI"}]


def test_assignments_that_are_no_pairs_are_violations_and_must_go():
    strays = [{"worker": "cy", "task": "paint"}, {"worker": "di", "task": "weld"}]
    answer = ask(SHOP, "score", assignments=[{"worker": "ana", "task": "weld"}, *strays])
    assert [(each["code"], each["pointer"]) for each in answer["violations"]] == [
        ("pair_not_allowed", "/questions/0/assignments/1"),
        ("unknown_id", "/questions/0/assignments/2"),
    ]
    assert answer["best"]["moves"] == {"remove": strays, "add": [{"worker": "bo", "task": "paint"}]}


def test_long_lists_of_moves_are_whole():
    count = 9000
    instance, strays = {"edges": [[at, at] for at in range(count)], "size": 0}, [{"worker": 0, "task": 1}] * count
    own = [{"worker": at, "task": at} for at in range(count)]
    assert ask(instance, "score", assignments=own + strays)["best"]["moves"]["remove"] == own + strays


def test_a_named_algorithm_binds_the_base_alone():
    instance = SHOP | {"algorithm": "hungarian"}
    assert ask(instance, "one_more", worker="bo")["then"]["objective"] == 5
    problem = refusal("explain", {"instance": SHOP | {"algorithm": "hopcroft-karp"}, "questions": []})
    assert problem["errors"][0]["pointer"] == "/instance/algorithm"


def test_a_tie_among_the_next_best_is_a_near_one():
    plans = ask({"costs": [[1] * 12] * 12}, "next_best", count=3)["plans"]
    assert [len(plan["moves"]["add"]) for plan in plans] == [2, 2, 2]


@pytest.mark.parametrize(
    ("instance", "question", "code", "pointer", "says"),
    [
        (SHOP, {"ask": "why_unasigned"}, "invalid_question", "/ask", '"why_unassigned"?'),
        (SHOP, {"worker": "cy"}, "invalid_question", "/ask", "missing"),
        (SHOP, "why", "invalid_question", "", "an object"),
        (SHOP, {"ask": "why_unassigned", "workr": "cy"}, "invalid_question", "/workr", '"worker"?'),
        (SHOP, {"ask": "why_unassigned"}, "invalid_question", "", '"worker" or "task"'),
        (SHOP, {"ask": "why_unassigned", "worker": "cy", "task": "weld"}, "invalid_question", "", "exactly one"),
        (POOL, {"ask": "why_unassigned", "worker": "cy"}, "invalid_question", "/worker", '"node"'),
        (SHOP, {"ask": "why_unassigned", "worker": "anna"}, "unknown_id", "/worker", '"ana"?'),
        (SHOP, {"ask": "force", "pair": ["cy", "pant"]}, "unknown_id", "/pair/1", '"paint"?'),
        (SHOP, {"ask": "force", "pair": ["cy", "paint"]}, "pair_not_allowed", "/pair", "allow it"),
        (POOL, {"ask": "ban", "pair": ["cy", "cy"]}, "pair_not_allowed", "/pair", "allow it"),
        (SHOP, {"ask": "one_more", "quota": "night"}, "unknown_id", "/quota", "no quota"),
        (POOL, {"ask": "one_more", "worker": "cy"}, "invalid_question", "/ask", "no maximum"),
        (SHOP, {"ask": "score", "assignments": [{"a": 1, "b": 2}]}, "invalid_question", "/assignments/0", '"task"'),
        (SHOP, {"ask": "next_best", "count": 101}, "invalid_question", "/count", "1 to 100"),
    ],
)
def test_a_bad_question_is_refused_at_its_place(instance, question, code, pointer, says):
    problem = refusal("explain", {"instance": instance, "questions": [{"ask": "next_best"}, question]})
    assert (problem["status"], problem["code"]) == (422, code)
    assert problem["errors"][0]["pointer"] == f"/questions/1{pointer}"
    assert says in problem["errors"][0]["message"]


def test_limits_on_questions_answers_and_memory():
    request = {"instance": SHOP, "questions": [{"ask": "next_best", "count": 5}] * 100}
    assert refusal("explain", request | {"questions": WHOLE * 26})["errors"][0]["pointer"] == "/questions"
    assert refusal("explain", request, max_answer_bytes=5000)["setting"] == "MATCHPROOF_MAX_ANSWER_BYTES"
    assert refusal("explain", request, max_memory_bytes=100_000)["setting"] == "MATCHPROOF_MAX_MEMORY_BYTES"


def test_a_what_if_with_a_huge_answer_is_refused():
    edges = [{"worker": 0, "task": 0, "max": 10**9}]
    instance = {"edges": edges, "worker_defaults": {"min": 10**9}, "task_defaults": {"max": 10**9 - 1}}
    for question in ({"ask": "one_more", "task": 0}, {"ask": "closest_plan"}):
        assert refusal("explain", {"instance": instance, "questions": [question]})["status"] == 413


def test_huge_minimums_are_answered_where_few_can_be_met_and_else_refused():
    instance = {"edges": [[0, 0], [1, 0]], "worker_defaults": {"min": 10**10}}
    assert ask(instance, "closest_plan")["units"] == 2 * 10**10 - 1
    instance["edges"] = [{"worker": 0, "task": 0, "max": 10**10}]
    problem = refusal("explain", {"instance": instance, "questions": [{"ask": "closest_plan"}]})
    assert problem["errors"][0]["pointer"] == "/questions/0/ask"


def test_the_time_limit_covers_the_questions():
    rng = random.Random(1)
    instance = {"costs": [[rng.randrange(10**6) for _ in range(80)] for _ in range(80)], "time_limit": 0.2}
    with Work(DEFAULTS) as work:
        work.body = bytearray(encoded({"instance": instance, "questions": [{"ask": "next_best", "count": 100}] * 100}))
        work.start_clock()
        assert perform(OPERATIONS["explain"], work).status == 504


@pytest.mark.parametrize(
    "instance",
    [
        {"costs": []},
        {"costs": [[None]], "size": 1},
        {"workers": [{"id": 0, "min": 1}], "edges": []},
        {"nodes": [], "edges": []},
        {"nodes": [], "edges": [], "size": 1},
        {"edges": [], "size": 2},
        {"professors": []},
        {"nodes": [0, 1, 2], "edges": [[0, 1, Decimal("1e-30")], [1, 2, 0]], "size": 2},
    ],
)
def test_instances_with_next_to_nothing(instance):
    adapter_of(Explanation).validate_python(call("explain", {"instance": instance, "questions": WHOLE}))


@pytest.mark.parametrize("style", ["wide", "float", "long", "huge"])
@pytest.mark.parametrize("family", FAMILIES)
def test_wide_numbers_give_valid_plans_with_exact_figures(family, style):
    for seed in range(6):
        case = Case(FAMILIES[family](random.Random(seed), style))
        forced = [{"ask": "force", "pair": list(pair)} for pair in case.program.pairs[:2]]
        reasons = [{"ask": "why_unassigned", noun: name} for noun, name in case.members[:2]]
        base, answers = case.ask(*WHOLE, *forced, *reasons)
        for alternative in [*answers[2]["plans"], *(answer["then"] for answer in answers if "then" in answer)]:
            assert alternative["status"] == "infeasible" or case.moved(base, alternative) in case.plans


@pytest.mark.parametrize(
    ("instance", "question", "words"),
    [
        (
            {"costs": [[1, 6], [5, 9]], "bottleneck": True},
            {"ask": "score", "assignments": [{"worker": 0, "task": 0}, {"worker": 1, "task": 1}]},
            "The best plan has 2 assignments, a worst cost of 6 and a total cost of 11.",
        ),
        (
            {"edges": [["ana", "weld"]], "forbidden": [["ana", "weld"]]},
            {"ask": "why_unassigned", "worker": "ana"},
            "The forbidden list rules out ana with weld",
        ),
        (
            {"nodes": ["a", "b", "c"], "edges": [["a", "b", 1], ["a", "c", 2]]},
            {"ask": "force", "pair": ["c", "a"]},
            "a would pair with c instead of b. b would lose a and stay single. The",
        ),
        (
            {"professors": [], "courses": [{"id": "Art", "required": True}]},
            {"ask": "closest_plan"},
            "To get a plan, allow Art to stay unassigned",
        ),
    ],
)
def test_a_sentence_gives_the_cause(instance, question, words):
    assert words in call("explain", {"instance": instance, "questions": [question]})["answers"][0]["sentence"]


@pytest.mark.parametrize("scale", [3, 1000, Decimal("1e-3")], ids=str)
@pytest.mark.parametrize("more", [{}, {"bottleneck": True}, {"size": "any", "maximize": True}], ids=str)
def test_the_next_best_from_few_pairs_and_bounds_are_those_from_all_pairs_and_solves(scale, more, monkeypatch):
    rng = random.Random(1)
    cost = (lambda: rng.randrange(scale)) if scale > 1 else (lambda: Decimal(repr(rng.random() ** 9)) + scale)
    instance = {"costs": [[cost() for _ in range(9)] for _ in range(8)], **more}

    def figures():
        return [
            (each["size"], each.get("worst"), each["objective"])
            for each in ask(instance, "next_best", count=12)["plans"]
        ]

    monkeypatch.setattr(ranking, "_FEWEST_PAIRS", 2)
    monkeypatch.setattr(ranking, "_FIRST_PAIRS_PER_MEMBER", 0)
    quick = figures()
    monkeypatch.undo()
    monkeypatch.setattr(ranking, "are_bounded", lambda *_: False)
    assert quick == figures()


def test_the_next_best_take_two_solves_each(monkeypatch):
    rng, solves, solve = random.Random(1), [], solving.solve_checked
    monkeypatch.setattr(solving, "solve_checked", lambda *given, **named: solves.append(0) or solve(*given, **named))
    instance = {"costs": [[rng.randrange(10**6) for _ in range(60)] for _ in range(60)]}
    assert len(ask(instance, "next_best", count=20)["plans"]) == 20
    assert len(solves) <= 1 + 2 * 20
