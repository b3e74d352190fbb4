"""Tiny seeded instances that mix every field."""

from decimal import Decimal

HOURS = [0, 1, 1, 2, 3, Decimal("1.5")]


def interval(rng, kind):
    if kind == "weekly":
        start, end = (f"{rng.choice([0, 6, 12, 18, 22]):02}:00" for _ in range(2))
        return {"days": rng.sample(["Sun", "Mon", "Tue"], rng.choice([1, 1, 2])), "start": start, "end": end}
    start = rng.randrange(8)
    end = start + rng.randint(1, 4)
    if kind == "dated":
        return {"start": f"2027-03-01T{start + 1:02}:00+01:00", "end": f"2027-03-01T{end:02}:00Z"}
    return {"start": start, "end": end - rng.choice([0, Decimal("0.5")])}


def some(rng, items):
    return rng.sample(items, rng.randint(1, len(items)))


class Mixer:
    """Each instance draws a few fields to use, so that each field is often the one that decides."""

    def __init__(self, rng):
        self.rng, self.share, self.drawn = rng, rng.choice([0.1, 0.2, 0.35]), {}
        self.workers, self.tasks = rng.choice([("ab", "xyz"), ("abc", "xy"), ("a", "wxyz"), ("ab", "wxyz")])
        self.workers, self.tasks = [*self.workers], [*self.tasks]
        self.time_kind = rng.choice(["weekly", "dated", "numeric"])

    def uses(self, field, times=1):
        return self.drawn.setdefault(field, self.rng.random() < self.share * times)

    def sprinkle(self, members, defaults, field, draw, times=1):
        if self.uses((id(members), field), times):
            for member in [*members, defaults]:
                if self.rng.random() < (0.3 if member is defaults else 0.7):
                    member[field] = draw()

    def instance(self):
        rng = self.rng
        workers, tasks = (
            [{"id": name, "tags": some(rng, ["p", "q"]) if at else ["p", "q"]} for at, name in enumerate(names)]
            for names in (self.workers, self.tasks)
        )
        instance = {"workers": workers, "tasks": tasks, "worker_defaults": {}, "task_defaults": {}}
        self.add_worker_fields(workers, instance["worker_defaults"])
        self.add_task_fields(tasks, instance["task_defaults"])
        self.add_pairs(instance)
        self.add_options(instance)
        if self.uses("quotas", 2.5):
            instance["quotas"] = [self.quota(at) for at in range(rng.randint(1, 3))]
        return instance

    def add_worker_fields(self, workers, defaults):
        rng, minutes = self.rng, 1 if self.time_kind == "numeric" else 60
        self.sprinkle(workers, defaults, "max", lambda: rng.choice([2, 3, None]), 8)
        self.sprinkle(workers, defaults, "min", lambda: rng.choice([0, 1]))
        self.sprinkle(workers, defaults, "max_hours", lambda: rng.choice([2, 3, Decimal("4.25")]), 1.5)
        self.sprinkle(workers, defaults, "min_hours", lambda: rng.choice([1, 2, Decimal("0.5")]))
        self.sprinkle(workers, defaults, "min_rest", lambda: rng.choice([1, 6]) * minutes, 1.5)
        self.sprinkle(workers, defaults, "unavailable", lambda: [rng.choice(["s", interval(rng, self.time_kind)])])
        self.sprinkle(workers, defaults, "cost_factor", lambda: rng.choice([3, Decimal("0.5")]))
        self.sprinkle(workers, defaults, "seats", lambda: rng.choice([1, 2]))
        self.sprinkle(workers, defaults, "load_costs", lambda: sorted(rng.sample(range(5), 2)))
        self.add_common_fields(workers, defaults)

    def add_task_fields(self, tasks, defaults):
        rng = self.rng
        defaults["hours"] = rng.choice(HOURS)
        self.sprinkle(tasks, defaults, "hours", lambda: rng.choice(HOURS), 3)
        self.sprinkle(tasks, defaults, "max", lambda: rng.choice([2, 3]), 2.5)
        self.sprinkle(tasks, defaults, "min", lambda: rng.choice([0, 1]))
        self.sprinkle(tasks, defaults, "slot", lambda: rng.choice("st"))
        self.sprinkle(tasks, defaults, "requires", lambda: some(rng, ["p", "q"]))
        times = lambda: [interval(rng, self.time_kind) for _ in range(rng.choice([1, 1, 2]))]  # noqa: E731
        self.sprinkle(tasks, defaults, "times", times, 2)
        self.add_common_fields(tasks, defaults)

    def add_common_fields(self, members, defaults):
        self.sprinkle(members, defaults, "priority", lambda: self.rng.randint(-1, 5))
        self.sprinkle(members, defaults, "min_if_used", lambda: self.rng.choice([1, 2, 2]), 0.7)
        self.sprinkle(members, defaults, "use_cost", lambda: self.rng.choice([0, 4, Decimal("1.25")]), 0.7)

    def add_pairs(self, instance):
        rng, form = self.rng, self.rng.choice(["costs", "edges", "preferences", "preferences", "can_do", "none"])
        if form == "costs":
            instance["costs"] = [[rng.choice([None, *range(-2, 9)]) for _ in self.tasks] for _ in self.workers]
            instance["costs"][0][0] = Decimal("2.5")
            if self.uses("hours"):
                instance["hours"] = [[rng.choice([None, *HOURS]) for _ in self.tasks] for _ in self.workers]
        elif form == "edges":
            instance["edges"] = [self.edge(w, t) for w in self.workers for t in some(rng, self.tasks)]
        elif form != "none":
            for at, worker in enumerate(instance["workers"]):
                worker[rng.choice([form, "can_do"]) if at else form] = some(rng, self.tasks)
            if form == "preferences" and self.uses("rank_costs", 2):
                instance["rank_costs"] = rng.choice([[0, 5], [1, 2, Decimal("9.5")]])
        if self.uses("default_cost"):
            instance["default_cost"] = rng.choice([0, 7, Decimal("2.25")])

    def edge(self, worker, task):
        edge = {"worker": worker, "task": task, "cost": self.rng.randint(-2, 8)}
        for field, choices in (("max", [0, 1, 2, None]), ("hours", HOURS)):
            if self.uses(f"edge {field}") and self.rng.random() < 0.5:
                edge[field] = self.rng.choice(choices)
        return edge

    def add_options(self, instance):
        rng, pairs = self.rng, [[worker, task] for worker in self.workers for task in self.tasks]
        options = {
            "pair_max": rng.choice([2, None]),
            "maximize": rng.random() < 0.5,
            "forbidden": [rng.choice(pairs)],
            "compact": True,
            rng.choice(["max_pair_cost", "min_pair_cost"]): rng.choice([0, 2, Decimal("2.5")]),
            "together": [rng.choice([{"workers": some(rng, self.workers)}, {"tasks": some(rng, self.tasks)[:3]}])],
        }
        instance |= {field: value for field, value in options.items() if self.uses(field, 0.8)}
        if self.uses("previous"):
            instance |= {"previous": [{"worker": w, "task": t} for w, t in some(rng, pairs)], "change_penalty": 2}
        if self.uses("size", 1.5):
            instance["size"] = rng.choice(["any", "any", 2])
        if instance.get("size") != "any" and self.uses("balance", 1.5):
            instance |= rng.choice(
                [{"fair": "workers"}, {"fair": "tasks"}, {"bottleneck": True}, {"bottleneck": "cost"}]
            )

    def quota(self, name):
        rng = self.rng
        counts = rng.choice(["assignments", "assignments", "hours", "tags", "weights"])
        lists = {"workers": self.workers, "tasks": self.tasks, "worker_tags": ["p", "q"], "task_tags": ["p", "q"]}
        quota = {"id": name, **{key: some(rng, items) for key, items in lists.items() if rng.random() < 0.4}}
        quota |= rng.choice([{}, {"each": "worker"}, {"each": "task"}])
        quota |= rng.choice([{"max": 1}, {"max": 2}, {"max": 1}, {"min": 1}, {"min": 1, "max": 2}, {"max": 0}])
        if counts == "weights":
            quota.pop("tasks", None)
            quota["weights"] = {task: rng.choice([-1, 1, 2, Decimal("0.5")]) for task in some(rng, self.tasks)}
        elif counts == "tags":
            quota |= {"counts": "tags", "each": "worker", "task_tags": some(rng, ["p", "q"])}
        else:
            quota["counts"] = counts
        return quota | ({"penalty": rng.choice([0, 3, Decimal("0.5")])} if rng.random() < 0.3 else {})


def mixed(rng):
    return Mixer(rng).instance()
