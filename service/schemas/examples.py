"""The named request examples of the spec. The playground offers them too, and tests run them all."""

from typing import Any

Examples = dict[str, dict[str, Any]]


def _example(summary: str, **value: Any) -> dict[str, Any]:
    return {"summary": summary, "value": value}


_WORKSHOP = {
    "workers": ["ana", {"id": "bo", "max": 2}],
    "tasks": ["weld", "paint", "pack"],
    "costs": [[4, None, 7], [3, 5, 6]],
}

_WORKER_TASK: Examples = {
    "workshop": _example("Costs in a matrix; bo can take two tasks", **_WORKSHOP),
    "skills": _example(
        "Who can do what, without costs",
        workers=[
            {"id": "ana", "can_do": ["weld"]},
            {"id": "bo", "can_do": ["weld", "paint", "pack"]},
            {"id": "cy", "can_do": ["weld"]},
        ],
    ),
    "shifts": _example(
        "Shifts with slots, a quota, a pin and even loads",
        workers=["ana", "bo", "cy"],
        tasks=[
            {"id": "Mon day", "slot": "Mon", "min": 2},
            {"id": "Mon night", "slot": "Mon"},
            {"id": "Tue day", "slot": "Tue", "min": 2},
            {"id": "Tue night", "slot": "Tue"},
        ],
        costs=[[1, 3, 1, 4], [2, 2, 1, 1], [1, None, 2, 3]],
        worker_defaults={"max": 2, "load_costs": [0, 1.5]},
        quotas=[{"id": "bo's nights", "workers": ["bo"], "max": 2}],
        pinned=[["ana", "Mon day"]],
    ),
}

_PROFESSOR_COURSE: Examples = {
    "department": _example(
        "Preferences, ties and sections",
        professors=[
            {"id": "Noether", "can_teach": ["Algebra"]},
            {"id": "Turing", "preferences": ["Logic", ["AI", "Algebra"]], "max_load": 2},
        ],
        courses=["AI", "Algebra", {"id": "Logic", "sections": 2, "required": True}],
    ),
    "term": _example(
        "Credits, and times that overlap in part",
        professors=[
            {"id": "Noether", "preferences": ["Algebra", "Logic", "Lab"], "min_credits": 4, "max_credits": 7},
            {"id": "Turing", "preferences": ["Logic", "Lab"], "max_credits": 4},
        ],
        courses=[
            {"id": "Algebra", "credits": 4, "times": [{"days": ["Mon", "Wed"], "start": "09:00", "end": "10:40"}]},
            {"id": "Logic", "credits": 3, "times": [{"days": ["Mon", "Fri"], "start": "10:00", "end": "11:15"}]},
            {"id": "Lab", "credits": 2, "times": [{"days": ["Thu"], "start": "14:00", "end": "17:00"}]},
        ],
        course_defaults={"required": True},
    ),
    "understaffed": _example(
        "A term that cannot be taught, and why",
        professors=[
            {"id": "Noether", "can_teach": ["Algebra", "Topology"], "max_load": 2},
            {"id": "Turing", "can_teach": ["Logic", "Algebra", "AI"]},
            {"id": "Hopper", "can_teach": ["AI", "Compilers"], "max_load": 2},
        ],
        courses=[{"id": "Algebra", "sections": 2}, "Topology", "Logic", "AI", "Compilers"],
        course_defaults={"required": True},
    ),
}

_PAIRING: Examples = {
    "room-mates": _example(
        "Room-mates, by how well they get on",
        nodes=["ana", "bo", "cy", "di", "ed"],
        edges=[["ana", "bo", 8], ["bo", "cy", 9], ["ana", "cy", 7], ["cy", "di", 3], ["di", "ed", 2]],
        maximize=True,
    ),
    "odd-groups": _example(
        "Everyone must be paired, but the groups are odd",
        nodes=[{"id": name, "min": 1} for name in ("ana", "bo", "cy", "di", "ed", "flo")],
        edges=[["ana", "bo"], ["bo", "cy"], ["ana", "cy"], ["di", "ed"], ["ed", "flo"], ["di", "flo"]],
    ),
}

EXAMPLES: dict[str, Examples] = {
    "solve": _WORKER_TASK | _PROFESSOR_COURSE | _PAIRING,
    "solve/worker-task": _WORKER_TASK,
    "solve/professor-course": _PROFESSOR_COURSE,
    "solve/pairing": _PAIRING,
    "verify": {
        "proved": _example(
            "An answer whose proofs hold",
            instance=_WORKSHOP,
            answer={
                "assignments": [
                    {"worker": w, "task": t} for w, t in (("ana", "weld"), ("bo", "paint"), ("bo", "pack"))
                ],
                "certificate": {
                    "size": {"tasks": {"weld": 1, "paint": 1, "pack": 1}},
                    "objective": {"workers": {"bo": -1}, "tasks": {"weld": -3, "paint": -1}, "per_pair": 7},
                },
            },
        )
    },
    "explain": {
        "left-out": _example(
            "Why someone is left out, and what would help",
            instance={"workers": ["ana", "bo", "cy"], "tasks": ["weld", "paint"], "costs": [[4, 6], [3, 2], [7, None]]},
            questions=[
                {"ask": "why_unassigned", "worker": "cy"},
                {"ask": "force", "pair": ["bo", "weld"]},
                {"ask": "one_more", "task": "weld"},
            ],
        ),
        "own-plan": _example(
            "A department's plan made by hand, and the alternatives",
            instance=_PROFESSOR_COURSE["department"]["value"],
            questions=[
                {"ask": "score", "assignments": [{"professor": "Turing", "course": c} for c in ("Logic", "AI")]},
                {"ask": "ban", "pair": ["Noether", "Algebra"]},
                {"ask": "next_best", "count": 3},
            ],
        ),
        "understaffed": _example(
            "What must give way in a term that cannot be taught",
            instance=_PROFESSOR_COURSE["understaffed"]["value"],
            questions=[{"ask": "closest_plan"}, {"ask": "one_more", "professor": "Turing"}],
        ),
        "odd-one-out": _example(
            "Who can be left without a room-mate",
            instance=_PAIRING["room-mates"]["value"],
            questions=[{"ask": "why_unassigned", "node": "ana"}, {"ask": "who_is_assigned"}],
        ),
    },
    "batch": {"mixed": _example("Two instances, one of them ragged", instances=[_WORKSHOP, {"costs": [[1, 2], [3]]}])},
    "decompose": {
        "lottery": _example(
            "Each person's chance of each room",
            matrix=[[0.5, 0.3, 0.2], [0.5, 0.2, 0.3], [0, 0.5, 0.5]],
            workers=["ana", "bo", "cy"],
            tasks=["attic", "garden", "street"],
            seed=7,
        )
    },
}
