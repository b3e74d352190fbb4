"""Made-up instances whose rules need a search, as the documents that a client would post."""

import random
from typing import Any

Document = dict[str, Any]

_DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
_SHIFTS = {"early": (6, 14), "late": (14, 22), "night": (22, 30)}


def tiny_term() -> Document:
    """Two of its courses overlap, and one professor is away on Friday afternoons."""

    def at(days: str, start: str, end: str) -> list[Document]:
        return [{"days": days.split(), "start": start, "end": end}]

    return {
        "professors": [
            {"id": "A", "preferences": ["x", "y", "z"], "min_credits": 4, "max_credits": 7},
            {"id": "B", "preferences": ["y", "z"], "max_credits": 4, "unavailable": at("Fri", "12:00", "18:00")},
        ],
        "courses": [
            {"id": "x", "credits": 4, "times": at("Mon Wed", "09:00", "10:40")},
            {"id": "y", "credits": 3, "times": at("Mon Fri", "10:00", "11:15")},
            {"id": "z", "credits": 2, "times": at("Thu", "14:00", "17:00")},
        ],
        "course_defaults": {"required": True},
    }


def term(professors: int, seed: int) -> Document:
    """Narrow ranges of credits, and times that overlap in part. Some plan exists, but nobody need like it."""
    r, sections, owners = random.Random(seed), [], []
    people = [{"id": f"prof {p}", "max_credits": r.choice([4, 7, 10, 10, 12])} for p in range(professors)]
    for p, person in enumerate(people):
        person["min_credits"] = person["max_credits"] - 1
        left, busy = person["max_credits"] - (r.random() < 0.7), set()
        while left:
            credits = min(left, r.choice([1, 2, 3, 3, 3, 4, 4]))
            time, quarters = _meeting(r, credits)
            if not quarters & busy:
                left, busy = left - credits, busy | quarters
                sections.append({"credits": credits, "times": [time]})
                owners.append(p)
    courses = _courses(r, sections)
    for p, person in enumerate(people):
        field = r.randrange(len(courses))
        near = [courses[(field + r.randrange(15)) % len(courses)] for _ in range(5)]
        own = [course for course in courses if any(owners[s] == p for s in course)]
        liked = list(dict.fromkeys([*own, *near, *r.sample(courses, 2)]))
        r.shuffle(liked)
        person["preferences"] = [[sections[s]["id"] for s in course] for course in liked]
    r.shuffle(sections)
    return {"professors": people, "courses": sections, "course_defaults": {"required": True}}


def _meeting(r: random.Random, credits: int) -> tuple[Document, set[tuple[int, int]]]:
    """And the quarters of an hour that it touches."""
    days = r.choice([[0, 2, 4], [0, 2, 4], [1, 3], [1, 3], [0, 2]]) if credits > 2 else [r.randrange(5)]
    minutes = 50 * credits // len(days) if credits > 2 else 165
    start = 8 * 60 + r.randrange(7) * (60 if len(days) != 2 else 90)
    clock = [f"{minute // 60:02}:{minute % 60:02}" for minute in (start, start + minutes)]
    quarters = {(day, quarter) for day in days for quarter in range(start // 15, (start + minutes + 14) // 15)}
    return {"days": [_DAYS[day] for day in days], "start": clock[0], "end": clock[1]}, quarters


def _courses(r: random.Random, sections: list[Document]) -> list[tuple[int, ...]]:
    """Groups sections with equal credits, and names them."""
    waiting = sorted(range(len(sections)), key=lambda s: (sections[s]["credits"], r.random()))
    courses = []
    while waiting:
        count = r.choice([1, 1, 1, 2, 2, 3, 4])
        courses.append(tuple(waiting[:count]))
        waiting = waiting[count:]
    r.shuffle(courses)
    for number, course in enumerate(courses):
        for letter, section in zip("abcd", course, strict=False):
            sections[section]["id"] = f"course {number}{letter}"
    return courses


def roster(nurses: int, weeks: int, seed: int) -> Document:
    """Three shifts a day, with rest, hours, few nights and weekends, no lone days, wishes, and cover that is soft."""
    r, days = random.Random(seed), range(7 * weeks)
    shifts = [
        {
            "id": f"{day} {name}",
            "slot": day,
            "times": [{"start": 24 * day + start, "end": 24 * day + end}],
            "tags": [name, f"day {day}", *[f"weekend {day // 7}"] * (day % 7 >= 5)],
        }
        for day in days
        for name, (start, end) in _SHIFTS.items()
    ]
    weekends = [f"weekend {week}" for week in range(weeks)]
    quotas: list[Document] = [
        {"each": "worker", "task_tags": ["night"], "max": weeks + 1},
        {"each": "worker", "task_tags": weekends, "counts": "tags", "max": (weeks + 1) // 2},
        *({"each": "worker", "task_tags": [f"day {d}" for d in days[at : at + 6]], "max": 5} for at in days[:-5]),
    ]
    for day in days[1:-1]:
        weights = {f"{day + step} {name}": -1 if step else 1 for step in (-1, 0, 1) for name in _SHIFTS}
        quotas.append({"each": "worker", "weights": weights, "max": 0})
    for shift in shifts:
        wanted = max(1, round(nurses * (0.13 if "night" in shift["tags"] else 0.24) * r.uniform(0.7, 1.3)))
        quotas += [{"tasks": [shift["id"]], end: wanted, "penalty": price} for end, price in (("min", 100), ("max", 1))]
    hours = [r.choice([24, 40, 40]) * weeks for _ in range(nurses)]
    return {
        "workers": [
            {"id": n, "min_hours": most - 16, "max_hours": most, "min_rest": 11, "unavailable": r.sample(days, weeks)}
            for n, most in enumerate(hours)
        ],
        "tasks": shifts,
        "task_defaults": {"hours": 8, "max": None},
        "costs": [[r.choice([-3, -2, -1, 1, 2, 3]) * (r.random() < 0.15) for _ in shifts] for _ in hours],
        "quotas": [{"id": number, **quota} for number, quota in enumerate(quotas)],
        "size": "any",
    }


def reviewers(papers: int, people: int, seed: int, by_pages: bool) -> Document:
    """Three for each paper: a senior, and no two from one institution. Their loads count papers, or pages."""
    r, institutions = random.Random(seed), [f"institution {number}" for number in range(people // 5)]
    pages = [r.choice([4, 8, 8, 12, 20]) for _ in range(papers)]
    load = {"max_hours": int(3.2 * sum(pages) / people)} if by_pages else {"max": 3 * papers // people + 1}
    places, topics = ([(r.random(), r.random()) for _ in range(count)] for count in (people, papers))
    edges = []
    for paper, (x, y) in enumerate(topics):
        scores = {n: round(100 - 60 * (abs(x - a) + abs(y - b)) + r.gauss(0, 6)) for n, (a, b) in enumerate(places)}
        edges += [[n, f"paper {paper}", scores[n]] for n in sorted(scores, key=scores.__getitem__)[-25:]]
    return {
        "workers": [{"id": n, "tags": [r.choice(institutions), *["senior"] * (n % 5 < 2)]} for n in range(people)]
        + [{"id": f"chair of {name}", "tags": [name]} for name in institutions],
        "worker_defaults": load,
        "tasks": [
            {"id": f"paper {n}", "min": 3, **({"hours": own} if by_pages else {})} for n, own in enumerate(pages)
        ],
        "edges": edges,
        "quotas": [
            {"id": "a senior", "each": "task", "worker_tags": ["senior"], "min": 1},
            *({"id": name, "each": "task", "worker_tags": [name], "max": 1} for name in institutions),
        ],
        "maximize": True,
    }


def generalised(kind: str, agents: int, jobs: int, seed: int) -> Document:
    """Chu and Beasley's (1997) types: in C, costs and hours are independent; in D, the cheap pairs take long."""
    r = random.Random(seed)
    hours = [[r.randint(5, 25) if kind == "C" else r.randint(1, 100) for _ in range(jobs)] for _ in range(agents)]
    costs = [[r.randint(10, 50) if kind == "C" else 111 - own + r.randint(-10, 10) for own in row] for row in hours]
    workers = [{"id": agent, "max_hours": int(0.8 * sum(row) / agents)} for agent, row in enumerate(hours)]
    return {"workers": workers, "costs": costs, "hours": hours, "task_defaults": {"min": 1}}
