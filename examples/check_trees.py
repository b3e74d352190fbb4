"""Checks the tree proofs of docs/search.md with the standard library alone. check.py calls it for such answers.

It is written to be read, not to be fast.
"""

from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from functools import cache, reduce
from math import ceil, gcd, inf

from stated_rules import Rule, Stated, need, pair_of, translated

ROUNDS = 10  # of propagation
ONE_SIDED = {"at_least_one": (0, inf), "at_most_all": (-inf, 0), "link": (-inf, 0)}


def check(instance, answer):
    """An `optimal` answer must meet every bound. For a `feasible` one, the bounds must hold."""
    stated, proofs = Stated(instance), answer["certificate"]
    size = stated.fields.get("size", "most")
    size = "most" if size == "any" and not stated.is_weighted else size
    if answer["status"] == "infeasible":
        return Proof(stated, size if isinstance(size, int) else None).follow(proofs["infeasible"], 1)
    values = plan_of(stated, answer["assignments"])
    count = sum(values[pair] for pair in stated.pairs)
    need(size in ("most", "any", count), "the size is not the one asked for")

    def meets(key, proof, own, sign=1, rise=0):
        need(key in proofs, f"there is no {key} proof")
        proof.follow(proofs[key], sign * proofs[key]["bound"] + rise)
        need(answer["status"] == "feasible" or sign * proofs[key]["bound"] >= own, f"a better {key} may exist")

    if size == "most":
        meets("size", Proof(stated, None, dict.fromkeys(stated.pairs, -1)), -count, -1)
    cheapest = Proof(stated, None if size == "any" else count, stated.costs, is_charged=True)
    cost, rise = cheapest.cost_of(values), 0
    if side := stated.fields.get("even"):
        squares = sum(sum(values[pair] for pair in stated.pairs_of[side, each]) ** 2 for each in stated.members[side])
        meets("even", Proof(stated, count).with_squares(side, 1), squares)
        per_square = proofs.get("objective", {}).get("per_square", 0)
        need(per_square >= 0, "per_square is negative")
        cheapest, rise = cheapest.with_squares(side, per_square), per_square * squares
    for key in ("fair", "bottleneck"):
        if stated.fields.get(key) and stated.is_weighted and (count or key == "fair"):
            worst = worst_of(stated, values)
            need(key in proofs, f"there is no {key} proof")
            Proof(stated, count).within(stated.sign * proofs[key]["bound"], is_strict=True).follow(proofs[key], 1)
            need(
                answer["status"] == "feasible" or stated.sign * proofs[key]["bound"] >= worst, "a fairer plan may exist"
            )
            cheapest = cheapest.within(worst, is_strict=False)
    if stated.is_weighted:
        need(answer.get("objective", stated.sign * cost) == stated.sign * cost, "the objective is misstated")
        meets("objective", cheapest, cost, stated.sign, rise)
    return None


def plan_of(stated, assignments):
    """The value of each variable, once the plan is found to keep every rule."""
    values = Counter()
    for each in assignments:
        need(pair_of(each) in stated.pairs and each.get("count", 1) > 0, f"{each} is not allowed")
        values[pair_of(each)] += each.get("count", 1)
    need(all(values[pair] <= stated.limit(pair) for pair in values), "a pair is used too often")
    need(all(values[pair] for pair in stated.pinned), "a pin is not kept")
    for indicator, (pairs, _) in stated.indicators.items():
        values[indicator] = int(any(values[pair] for pair in pairs))
    for name, rule in stated.rules.items():
        need(rule.penalty or rule.low <= total_of(rule.weights, values) <= rule.high, f"{dict(name)} is broken")
    return values


def total_of(weights, values):
    return sum(weight * values[variable] for variable, weight in weights.items())


def bottleneck_value(stated, pair):
    return stated.cost_as_written(pair) if stated.fields["bottleneck"] == "cost" else stated.costs[pair]


def fair_sums(stated):
    side = stated.fields["fair"]
    return {
        each: {pair: stated.cost_as_written(pair) for pair in stated.pairs_of[side, each]}
        for each in stated.members[side]
    }


def worst_of(stated, values):
    if stated.fields.get("fair"):
        return max((total_of(weights, values) for weights in fair_sums(stated).values()), default=0)
    return max(bottleneck_value(stated, pair) for pair in stated.pairs if values[pair])


def divisor_of(numbers):
    """The greatest common one, of fractions. It is 1 if all are 0."""

    def common(a, b):
        return Fraction(gcd(a.numerator * b.denominator, b.numerator * a.denominator), a.denominator * b.denominator)

    return reduce(common, (Fraction(each) for each in numbers if abs(each) != inf), Fraction(0)) or 1


class Proof:
    """One question about an instance: what a plan costs, and which plans count."""

    def __init__(self, stated, size, costs=None, is_charged=False):
        self.stated, self.costs, self.is_charged = stated, costs or {}, is_charged
        self.rules, self.squares = dict(stated.rules), {}
        self.ranges = {pair: (int(pair in stated.pinned), stated.limit(pair)) for pair in stated.pairs}
        self.ranges |= dict.fromkeys(stated.indicators, (0, 1))
        everything = dict.fromkeys(stated.pairs, 1)
        self.rules[(("rule", "size"),)] = Rule(everything) if size is None else Rule(everything, size, size)

    def with_squares(self, side, factor):
        self.squares = {((side[:-1], member),): factor for member in self.stated.members[side]}
        return self

    def within(self, worst, is_strict):
        """Only the plans that are better than `worst`, or no worse."""
        if side := self.stated.fields.get("fair"):
            sums = fair_sums(self.stated)
            for member, weights in sums.items():
                step = divisor_of(weights.values())
                most = (ceil(worst / step) - 1) * step if is_strict else worst
                self.rules[tuple(sorted({side[:-1]: member, "rule": "fair"}.items()))] = Rule(weights, -inf, most)
            return self
        for pair in self.stated.pairs:
            if (value := bottleneck_value(self.stated, pair)) > worst or (is_strict and value == worst):
                self.ranges[pair] = self.ranges[pair][0], 0
        return self

    def charge(self, name, total):
        rule, charge = self.rules[name], self.squares.get(name, 0) * total**2
        if self.is_charged and rule.penalty:
            charge += rule.penalty * max(rule.low - total, 0, total - rule.high)
        if self.is_charged and rule.load_costs:
            charge += sum(rule.load_costs[:total]) + rule.load_costs[-1] * max(total - len(rule.load_costs), 0)
        return charge

    def is_free(self, name):
        """Whether the rule never charges."""
        rule = self.rules[name]
        return not self.squares.get(name) and not (self.is_charged and (rule.penalty or any(rule.load_costs)))

    def cost_of(self, values):
        charges = (self.charge(name, total_of(rule.weights, values)) for name, rule in self.rules.items())
        return total_of(self.costs, values) + sum(charges)

    def unit(self):
        numbers = [*self.costs.values(), *self.squares.values()]
        for rule in self.rules.values() if self.is_charged else ():
            numbers += [*rule.load_costs, rule.penalty * divisor_of([*rule.weights.values(), rule.low, rule.high])]
        return divisor_of(numbers)

    def variable(self, written):
        if isinstance(written, list):
            variable = pair_of(written)
        elif "tag" in (own := translated(written)):
            variable = str(own["worker"]), str(own["quota"]), str(own["tag"]), None
        else:
            ((side, member),) = own.items()
            variable = f"{side}s", str(member), None
        need(variable in self.ranges, f"{written} is no variable")
        return variable

    def name_of(self, written, number=None):
        """The rule's key in `rules`, to which it is added if it is one of those that only a proof needs."""
        own = {key: value for key, value in translated(written).items() if key != "exponent"}
        own |= {key: str(own[key]) for key in ("worker", "task", "quota", "slot") if key in own}
        if "sum" in own:
            self.rules[number] = Rule(Counter(map(self.variable, own["sum"])))
            return number
        if kinds := own.keys() & ONE_SIDED.keys():
            return self._tie(*kinds, own)
        if "pairs" in own:
            own["pairs"] = tuple(map(pair_of, own["pairs"]))
        name = tuple(sorted(own.items()))
        if "at" in own and own["worker"] in self.stated.workers:
            self.rules[name] = Rule(self.stated.under_way(own["worker"], own["at"]), 0, 1)
        if own.get("rule") == "fair":  # it has no range in the other proofs
            self.rules.setdefault(name, Rule({}))
        need(name in self.rules, f"{written} is no rule")
        return name

    def _tie(self, kind, own):
        stated, indicator = self.stated, self.variable(own[kind])
        pairs, member = stated.indicators[indicator]
        if kind == "link":
            need(pair_of(own["pair"]) in pairs, f"{own} is no rule")
            pairs = [pair_of(own["pair"])]
        times = 1 if kind == "at_least_one" else min(sum(map(stated.limit, pairs)), stated.range_of(*member)[1])
        name = kind, indicator, *pairs
        self.rules[name] = Rule(dict.fromkeys(pairs, 1) | {indicator: -times}, *ONE_SIDED[kind])
        return name

    def follow(self, tree, target):
        need("steps" in tree, "a proof is no tree")
        walk, steps, unit = Walk(self, tree), iter(tree["steps"]), self.unit()
        walk.threshold = (ceil(Fraction(target) / unit) - 1) * unit
        waiting = [self.ranges]  # the ranges of each subtree to come; None for one that is skipped
        for step in steps:
            need(waiting, "there are steps after the end of the tree")
            waiting += walk.children(step, walk.propagated(waiting.pop()))[::-1]
        need(not waiting, "a branch is missing")


class Walk:
    """The bounds of one tree. A range under a whole number is that of the priced sum at that position."""

    def __init__(self, proof, tree):
        self.proof, self.threshold = proof, 0  # a number reaches the target if it is above the threshold
        self.priced = [proof.name_of(each, at) for at, each in enumerate(tree.get("priced", ()))]
        self.scales = [Fraction(10) ** each.get("exponent", 0) for each in tree.get("priced", ())]
        self.schedules = [Schedule(proof, each) for each in tree.get("schedules", ())]
        variables = [variable for each in self.schedules for variable in each.variables]
        kept = [name for each in self.schedules for name in each.names]
        need(len(set(variables)) == len(variables), "a variable is in two schedules")
        need(len({*kept, *self.priced}) == len(kept) + len(self.priced), "a rule is used twice")
        self.loose = proof.ranges.keys() - set(variables)
        self.unkept = {name for name in proof.rules if not proof.is_free(name)}.union(self.priced) - set(kept)

    def propagated(self, ranges):
        """None if a priced rule cannot be kept."""
        rules = [self.proof.rules[name] for name in self.priced if not isinstance(name, int)]
        for _ in range(ROUNDS if ranges is not None else 0):
            before, ranges = ranges, dict(ranges)
            if not all(rule.penalty or narrow(rule, ranges) for rule in rules):
                return None
            if ranges == before:
                break
        return ranges

    def children(self, step, ranges):
        if "split" in step:
            split, at = step["split"], step["at"]
            split = split if isinstance(split, int) else self.proof.variable(split)
            need(at == int(at) and (not isinstance(split, int) or split in self.priced), "a split is not valid")
            low, high = (-inf, inf) if ranges is None else ranges.get(split, (-inf, inf))
            return [ranges and ranges | {split: half} for half in ((low, min(high, at)), (max(low, at + 1), high))]
        ((kind, prices),) = step.items()
        need(kind in ("bound", "empty", "tighten") and len(prices) <= len(self.priced), "a step is not valid")
        if ranges is None:
            return [None] * (kind == "tighten")
        bound, rises = self.bound(prices, ranges, kind)
        if kind != "tighten":
            need(bound > (self.threshold if kind == "bound" else 0), f"a leaf's {kind} does not hold")
            return []
        return [None if bound > self.threshold else ranges | rises(self.threshold - bound)]

    def bound(self, prices, ranges, kind):
        """Also a function from the room above it to each variable's narrowed range."""
        if any(low > high for low, high in ranges.values()):
            return inf, None
        proof, has_costs = self.proof, kind != "empty"
        price = {name: own * scale for name, own, scale in zip(self.priced, prices, self.scales, strict=False)}
        reduced = Counter(proof.costs if has_costs else {})
        for name in price:
            for variable, weight in proof.rules[name].weights.items():
                reduced[variable] -= price[name] * weight
        terms = [self.term(name, price.get(name, 0), ranges, has_costs) for name in self.unkept]
        terms += [min(reduced[variable] * value for value in ranges[variable]) for variable in self.loose]
        paths = [each.paths(reduced, ranges, has_costs) for each in self.schedules]
        if any(least == inf for least, _ in paths):
            return inf, None
        need(-inf not in terms, "some prices bound nothing")

        def narrowed(room):
            spans = {variable: span_within(*ranges[variable], reduced[variable], room) for variable in self.loose}
            for least, by_value in paths:
                for variable, bounds in by_value():
                    values = [value for value, bound in bounds.items() if bound - least <= room]
                    spans[variable] = min(values), max(values)
            return spans

        return sum(terms) + sum(least for least, _ in paths), narrowed

    def term(self, name, price, ranges, has_costs):
        """The least of price x total + charge, which is convex in the total."""
        proof, rule = self.proof, self.proof.rules[name]
        low, high = ranges.get(name, (rule.low, rule.high)) if isinstance(name, int) else (rule.low, rule.high)
        penalty = rule.penalty if has_costs and proof.is_charged else 0
        if rule.penalty:
            if (price > (penalty if low != -inf else 0)) or (-price > (penalty if high != inf else 0)):
                return -inf
            return price and price * (low if price > 0 else high)
        if not has_costs or proof.is_free(name):
            return price and price * (low if price > 0 else high)

        def cost(total):
            return price * total + proof.charge(name, total)

        far = len(rule.load_costs) + ceil(
            abs(price + min(rule.load_costs, default=0)) / (proof.squares.get(name) or inf)
        )
        if high > far and cost(far + 1) < cost(far):
            return -inf if high == inf else cost(high)
        totals = range(low, max(low, min(high, far)))
        return cost(low + bisect_left(totals, True, key=lambda total: cost(total + 1) >= cost(total)))


def narrow(rule, ranges):
    """To the values with which the rule can still be kept. Returns whether there are any."""
    terms = {each: sorted(weight * end for end in ranges[each]) for each, weight in rule.weights.items() if weight}
    least, most = (sum(ends[side] for ends in terms.values()) for side in (0, 1))
    if least > rule.high or most < rule.low or any(ranges[each][0] > ranges[each][1] for each in terms):
        return False
    for each in terms:
        below = span_within(*ranges[each], rule.weights[each], rule.high - least)
        above = span_within(*ranges[each], -rule.weights[each], most - rule.low)
        ranges[each] = max(below[0], above[0]), min(below[1], above[1])
    return True


def span_within(low, high, reduced, room):
    """The values whose multiple of `reduced` is at most so far above its least."""
    steps = room // abs(reduced) if reduced and room != inf else inf
    return (low, min(high, low + steps)) if reduced > 0 else (max(low, high - steps), high)


class Schedule:
    """A layered graph. A state holds the total so far of each rule that is still open."""

    def __init__(self, proof, written):
        self.variables = [proof.variable(each) for each in written["variables"]]
        self.names = [proof.name_of(each) for each in written["rules"]]
        self.proof, self.layers = proof, []  # by variable, its arcs: (state, value, charge, next state)
        for name in self.names:
            counted = {variable for variable, weight in proof.rules[name].weights.items() if weight}
            need(name is not None and counted <= set(self.variables), "a schedule keeps a rule that is not its own")
        start = self._settled(dict.fromkeys(range(len(self.names)), 0), 0)
        self.start = {} if start is None else {start[0]: start[1]}
        states = set(self.start)
        for at, variable in enumerate(self.variables):
            weights = [proof.rules[name].weights.get(variable, 0) for name in self.names]
            self.layers.append([])
            for state in states:
                for value in range(proof.ranges[variable][0], proof.ranges[variable][1] + 1):
                    totals = {rule: total + weights[rule] * value for rule, total in state}
                    if (after := self._settled(totals, at + 1)) is not None:
                        self.layers[-1].append((state, value, after[1], after[0]))
            states = {arc[-1] for arc in self.layers[-1]}

    @cache  # noqa: B019
    def _reach(self, rule, at):
        """The least and the most that the variables from this place on can add to a rule."""
        weights, ranges = self.proof.rules[self.names[rule]].weights, self.proof.ranges
        ends = [sorted(weights.get(each, 0) * end for end in ranges[each]) for each in self.variables[at:]]
        return sum(low for low, _ in ends), sum(high for _, high in ends)

    def _settled(self, totals, at):
        """The state without the rules that have ended, and their charges. None if one can no longer be kept."""
        still_open, charge = [], 0
        for number, total in totals.items():
            name, (least, most) = self.names[number], self._reach(number, at)
            rule = self.proof.rules[name]
            low, high = (-inf, inf) if rule.penalty else (rule.low, rule.high)
            if total + most < low or total + least > high:
                return None
            if least == most:
                charge += self.proof.charge(name, total + least)
            elif not self.proof.is_free(name) or total + least < low or total + most > high:
                still_open.append((number, total))
        return tuple(still_open), charge

    def paths(self, reduced, ranges, has_costs):
        """The least cost, and a function that gives it for each variable and value."""
        ahead, layers = [{state: charge * has_costs for state, charge in self.start.items()}], []
        for variable, layer in zip(self.variables, self.layers, strict=True):
            (low, high), reached, arcs = ranges[variable], {}, []
            for state, value, charge, after in layer:
                if state in ahead[-1] and low <= value <= high:
                    arcs.append((state, value, reduced[variable] * value + charge * has_costs, after))
                    reached[after] = min(reached.get(after, inf), ahead[-1][state] + arcs[-1][2])
            ahead.append(reached)
            layers.append(arcs)

        def by_value():
            behind = {(): 0}
            for variable, arcs, before in reversed([*zip(self.variables, layers, ahead, strict=False)]):
                bounds, rest = {}, {}
                for state, value, cost, after in (arc for arc in arcs if arc[-1] in behind):
                    rest[state] = min(rest.get(state, inf), cost + behind[after])
                    bounds[value] = min(bounds.get(value, inf), before[state] + cost + behind[after])
                behind = rest
                yield variable, bounds

        return ahead[-1].get((), inf), by_value
