"""Seeded random instances of all three kinds, small enough for brute force."""

from decimal import Decimal
from itertools import combinations, product

STYLES = {
    "small": lambda rng: rng.randint(-3, 6),
    "wide": lambda rng: rng.randint(-(10**14), 10**14),
    "decimal": lambda rng: Decimal(rng.randint(-300, 900)) / 100,
    "float": lambda rng: Decimal(repr(rng.uniform(-1, 3))),
    "long": lambda rng: Decimal(f"{rng.randint(-2, 5)}.{rng.getrandbits(90)}"),
    "any size": lambda rng: Decimal(rng.randint(-99, 999)).scaleb(
        rng.choice([-300, -20, 0, 18, 300, rng.randint(-300, 300)])
    ),
    "close": lambda rng: Decimal(
        f"{rng.randint(-1, 2)}.{rng.choice('059') * 40}{rng.randint(0, 3)}{'0' * 20}{rng.randint(0, 3)}"
    ),
    "huge": lambda rng: rng.choice([Decimal("1e32"), Decimal("-1e32"), *[Decimal(rng.randint(0, 99)) / 10] * 6]),
}


def some(rng, items, chance):
    return [item for item in items if rng.random() < chance]


def maybe(rng, chance, **fields):
    return fields if rng.random() < chance else {}


def options(rng, pairs, everything, rules):
    pinned = some(rng, pairs, 0.15)[:2]
    return {
        **maybe(rng, 0.4, size=rng.choice(["most", "any", "any", 0, 1, 2, 3])),
        **maybe(rng, 0.3 * rules, pinned=[list(pair) for pair in pinned]),
        **maybe(rng, 0.3 * rules, forbidden=[list(pair) for pair in some(rng, everything, 0.2) if pair not in pinned]),
    }


def member(rng, name, number, loads):
    low = rng.choice([0, 0, 0, 1, 1, 2])
    limits = maybe(rng, 0.4, min=low) | maybe(rng, 0.6, max=rng.choice([None, 10**9, low, low + 1, low + 2]))
    return {"id": name, **(limits if loads else {}), **maybe(rng, 0.1, priority=number(rng))}


def worker_task(rng, style="small", loads=True, rules=True, most=4):
    number = STYLES[style]
    workers, tasks = [f"w{i}" for i in range(rng.randint(1, most))], list(range(rng.randint(1, most)))
    everything = list(product(workers, tasks))
    pairs = some(rng, everything, rng.choice([0.3, 0.6, 0.9]))
    instance = {
        "workers": [member(rng, name, number, loads) for name in workers],
        "tasks": [member(rng, name, number, loads) for name in tasks],
        **options(rng, pairs, everything, rules),
        **maybe(rng, 0.5, maximize=rng.random() < 0.6),
        **maybe(rng, 0.15, previous=[list(p) for p in some(rng, everything, 0.4)], change_penalty=abs(number(rng))),
    }
    form = rng.choice(["costs", "costs", "edges", "objects", "bare", "can_do"])
    if form == "costs":
        instance["costs"] = [[number(rng) if (w, t) in pairs else None for t in tasks] for w in workers]
    elif form == "can_do":
        for worker in instance["workers"]:
            worker["can_do"] = [t for w, t in pairs if w == worker["id"]]
    else:
        edges = [{"worker": w, "task": t, "cost": number(rng), **maybe(rng, 0.3, max=2)} for w, t in pairs]
        rng.shuffle(edges)
        width = {"edges": 3, "bare": 2}.get(form)
        instance["edges"] = [list(edge.values())[:width] for edge in edges] if width else edges
    if loads:
        add_groups(rng, instance, number, "workers", "tasks")
    elif rules:
        instance |= maybe(rng, 0.2, worker_defaults={"min": 1}) | maybe(rng, 0.1, task_defaults={"min": 1})
    return instance


def add_groups(rng, instance, number, left, right):
    """Load costs, slots, and nested quotas on the right-hand side, which can never cross."""
    for worker in some(rng, instance[left], rng.choice([0, 0, 0.6])):
        worker["load_costs"] = sorted(number(rng) for _ in range(rng.randint(1, 3)))
    for task in some(rng, instance[right], rng.choice([0, 0.7])):
        task["slot"] = rng.choice(["am", "pm"])
    names = [task["id"] for task in instance[right]]
    for at in range(rng.choice([0, 0, 1, 2])):
        low = rng.choice([0, 0, 1, 2])
        quota = {"id": f"q{at}", right: names[: rng.randint(0, len(names))], "min": low}
        instance.setdefault("quotas", []).append(quota | maybe(rng, 0.8, max=low + rng.randint(0, 2)))


def department(rng, style="small"):
    names, ranked = ["Algebra", "Logic", "AI", "Optics"][: rng.randint(1, 4)], rng.random() < 0.7
    professors = []
    for name in ("Noether", "Turing", "Hopper")[: rng.randint(1, 3)]:
        liked = some(rng, rng.sample(names, len(names)), 0.7)
        lists = {"preferences": [liked[:2], *liked[2:]] if rng.random() < 0.3 else liked} if ranked else {}
        low = rng.choice([0, 0, 1])
        professors.append(
            {"id": name, "can_teach": some(rng, names, 0.4), **lists, "min_load": low}
            | maybe(rng, 0.7, max_load=low + rng.randint(0, 2))
            | maybe(rng, 0.3, unavailable=["am"])
        )
    courses = [{"id": n, **maybe(rng, 0.4, sections=2), **maybe(rng, 0.2, required=True)} for n in names]
    instance = {"professors": professors, "courses": courses, **options(rng, [], [], rules=False)}
    add_groups(rng, instance, STYLES[style], "professors", "courses")
    return instance


def pairing(rng, style="small", most=7):
    number, names = STYLES[style], list(range(rng.randint(1, most)))
    everything = list(combinations(names, 2))
    pairs, required = some(rng, everything, rng.choice([0.3, 0.5, 0.8])), rng.choice([0, 0, 0.4, 1])
    instance = {
        "nodes": [{"id": n, **maybe(rng, required, min=1), **maybe(rng, 0.1, priority=number(rng))} for n in names],
        **options(rng, pairs, everything, rules=True),
        **maybe(rng, 0.5, maximize=rng.random() < 0.6),
    }
    costs, form = {pair: number(rng) for pair in pairs}, rng.choice(["costs", "edges", "bare"])
    if form == "costs":
        return instance | {"costs": [[costs.get((min(a, b), max(a, b))) for b in names] for a in names]}
    return instance | {"edges": [[*rng.sample(pair, 2), costs[pair]][: 3 if form == "edges" else 2] for pair in pairs]}
