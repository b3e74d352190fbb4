import random

from solvers.kernels.cores import CORES
from tests.service.support import call, refusal


def test_a_bad_item_fails_alone():
    good = [{"costs": [[2]]}, {"nodes": [0, 1], "edges": [[0, 1]]}, {"professors": ["P"]}]
    bad = [{"costs": [[1], [1, 2]]}, 7, {"costs": [[1] * 9]}, {"costs": [[1]], "time_limit": 1e-9}]
    answers = call("batch", {"instances": good + bad}, max_pairs=8)["answers"]
    assert answers[:3] == [call("solve", instance) for instance in good]
    assert [(each["status"], each["error"]["status"]) for each in answers[3:]] == [
        ("error", s) for s in (422, 422, 413, 504)
    ]
    assert answers[3]["error"]["errors"][0]["pointer"] == "/instances/3/costs/1"


def test_large_items_give_the_same_answers_on_one_core_or_many(monkeypatch):
    rng = random.Random(0)
    batch = {"instances": [{"costs": [[rng.random() for _ in range(400)] for _ in range(n)]} for n in (5, 400, 30)]}
    answers = []
    for cores in (1, 4):
        monkeypatch.setattr(CORES, "count", cores)
        answers.append(call("batch", batch)["answers"])
    assert answers[0] == answers[1] == [call("solve", instance) for instance in batch["instances"]]


def test_the_number_of_items_and_their_total_answer_are_limited():
    batch = {"instances": [{"costs": [[1]]}] * 3}
    assert refusal("batch", batch, max_batch_items=2)["setting"] == "MATCHPROOF_MAX_BATCH_ITEMS"
    assert refusal("batch", batch, max_answer_bytes=500)["setting"] == "MATCHPROOF_MAX_ANSWER_BYTES"
    assert call("batch", {"instances": []}) == {"answers": []}
