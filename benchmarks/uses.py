"""Cost matrices from real uses, with rows and columns in the order in which people keep them: sorted by some key.

Each generator takes a size n, and returns about n x n cells.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Costs = NDArray[Any]

FORBIDDING = 10**6
"""What people write into a cell that they do not want used."""


def _sorted_points(points: Costs) -> Costs:
    return points[np.argsort(points[:, 0])]


def later_of_two(rng: Generator, n: int) -> Costs:
    """A job starts when both it and its machine are ready."""
    return np.maximum.outer(np.arange(n), np.arange(n))


def weighted_tardiness(rng: Generator, n: int) -> Costs:
    weight, due = rng.integers(1, 10, (n, 1)), np.sort(rng.integers(n, size=n))[:, None]
    return np.asarray(weight * np.maximum(0, np.arange(n) - due))


def earliness_and_tardiness(rng: Generator, n: int) -> Costs:
    early, late = rng.integers(1, 10, (2, n, 1))
    lateness = np.arange(n) - np.sort(rng.integers(n // 4, 3 * n // 4, n))[:, None]
    return np.asarray(np.maximum(late * lateness, -early * lateness))


def weighted_completion(rng: Generator, n: int) -> Costs:
    return np.outer(np.sort(rng.integers(1, 100, n)), np.arange(1, n + 1))


def machine_positions(rng: Generator, n: int) -> Costs:
    """Total completion time on ten unrelated machines: the k-th job from the end counts k times (Horn, 1973)."""
    duration = _sorted_points(rng.integers(1, 100, (n // 2, 10)))
    return np.asarray((duration[:, :, None] * np.arange(1, n // 5 + 1)).reshape(n // 2, -1))


def turnarounds(rng: Generator, n: int) -> Costs:
    """Minutes from an arrival to a departure, which is the next day's if it leaves within half an hour."""
    arrival, departure = np.sort(rng.integers(1440, size=(2, n)))
    return np.asarray((departure - arrival[:, None] - 30) % 1440 + 30)


def line(rng: Generator, n: int) -> Costs:
    one, other = np.sort(rng.random((2, n)))
    return np.asarray(np.abs(one[:, None] - other))


def squares_on_a_line(rng: Generator, n: int) -> Costs:
    return line(rng, n) ** 2


def monge(rng: Generator, n: int) -> Costs:
    return np.asarray(rng.integers(10, size=(n, n)).cumsum(axis=0).cumsum(axis=1)[:, ::-1])


def band(rng: Generator, n: int) -> Costs:
    is_near = np.abs(np.arange(n)[:, None] - np.arange(n)) <= 20
    return np.where(is_near, rng.integers(1000, size=(n, n)), FORBIDDING)


def _two_frames(rng: Generator, n: int) -> tuple[Costs, Costs]:
    """Objects about one unit apart. Each moves a little, and a tenth leave and are replaced."""
    before = rng.random((n, 2)) * n**0.5
    after = np.where(rng.random((n, 1)) < 0.1, rng.random((n, 2)) * n**0.5, before + rng.normal(0, 0.15, (n, 2)))
    return _sorted_points(before), _sorted_points(after)


def box_overlaps(rng: Generator, n: int) -> Costs:
    """One less the intersection over the union, of unit squares in two frames of a video."""
    before, after = _two_frames(rng, n)
    wide, high = (np.maximum(0, 1 - np.abs(before[:, axis, None] - after[:, axis])) for axis in range(2))
    return np.asarray(1 - wide * high / (2 - wide * high))


def gated_tracks(rng: Generator, n: int) -> Costs:
    distance = cdist(*_two_frames(rng, n))
    return np.where(distance < 1.5, distance, FORBIDDING)


def _embeddings(rng: Generator, topics: Costs, n: int) -> Costs:
    return np.asarray(topics[np.sort(rng.integers(len(topics), size=n))] + rng.normal(size=(n, topics.shape[1])))


def noisy_embeddings(rng: Generator, n: int) -> Costs:
    """Cosine distances between two views of the same items."""
    items = _embeddings(rng, rng.normal(size=(20, 64)), n)
    return np.asarray(cdist(items, items + rng.normal(0, 2, items.shape), "cosine"))


def topic_embeddings(rng: Generator, n: int) -> Costs:
    """Cosine distances between different items on twenty topics, such as papers and reviewers."""
    topics = rng.normal(size=(20, 64))
    return np.asarray(cdist(_embeddings(rng, topics, n), _embeddings(rng, topics, n), "cosine"))


def colours(rng: Generator, n: int) -> Costs:
    """Squared distances between the pixels of a dark picture and those of a bright one."""
    dark, bright = (_sorted_points(rng.normal(mean, 35, (n, 3)).clip(0, 255).round()) for mean in (90, 160))
    return np.asarray(cdist(dark, bright, "sqeuclidean"), np.int64)


def city_blocks(rng: Generator, n: int) -> Costs:
    return np.asarray(cdist(*map(_sorted_points, rng.integers(100, size=(2, n, 2))), "cityblock"), np.int64)


def hamming(rng: Generator, n: int) -> Costs:
    one, other = np.sort(rng.integers(2**32, size=(2, n)))
    return np.asarray(np.bitwise_count(one[:, None] ^ other), np.int64)


def full_rankings(rng: Generator, n: int) -> Costs:
    """Each row ranks all columns, and the rows broadly agree."""
    return np.asarray((np.linspace(0, 3, n) + rng.normal(size=(n, n))).argsort(axis=1).argsort(axis=1) + 1)


def top_five(rng: Generator, n: int) -> Costs:
    """All other columns tie for the sixth place."""
    return np.asarray(np.minimum(full_rankings(rng, n), 6))


def ratings(rng: Generator, n: int) -> Costs:
    """From 1 to 5, by a row's strictness, a column's quality and chance."""
    strictness, quality = np.sort(rng.normal(0, 0.7, (2, n)))
    return np.asarray((3 + strictness[:, None] + quality + rng.normal(0, 0.7, (n, n))).round().clip(1, 5), np.int64)


def skill_levels(rng: Generator, n: int) -> Costs:
    """1 if the worker's level is below the task's, and otherwise 0."""
    has, needs = np.sort(rng.integers(20, size=(2, n)))
    return np.asarray(has[:, None] < needs, np.int64)


def seats(rng: Generator, n: int) -> Costs:
    """Twenty courses, with a column for each seat."""
    return np.asarray((rng.integers(1000, size=(n, 20)) + 30 * np.arange(20)).repeat(-(-n // 20), axis=1))


def shared_labels(rng: Generator, n: int) -> Costs:
    """Minus the number of items that a cluster shares with a class."""
    label = rng.integers(n, size=20 * n)
    cluster = np.where(rng.random(len(label)) < 0.3, label, rng.integers(n, size=len(label)))
    return -np.bincount(cluster * n + label, minlength=n * n).reshape(n, n)


def wages_and_hours(rng: Generator, n: int) -> Costs:
    """In cents: a worker's wage times a task's hours, plus travel."""
    wage, hours = np.sort(rng.integers(1500, 6000, n)), np.sort(rng.integers(1, 40, n))
    return np.asarray(np.outer(wage, hours) + rng.integers(5000, size=(n, n)))


def few_rows(rng: Generator, n: int) -> Costs:
    costs = rng.random((max(n // 40, 2), 25 * n))
    return costs[:, np.argsort(costs[0])]


def few_columns(rng: Generator, n: int) -> Costs:
    return few_rows(rng, n).T


def few_depots(rng: Generator, n: int) -> Costs:
    """Distances from a few depots to many vehicles."""
    return np.asarray(cdist(*(_sorted_points(rng.random((count, 2))) for count in (n // 10, 10 * n))))


USES: dict[str, Callable[[Generator, int], Costs]] = {
    "max(i, j)": later_of_two,
    "weighted tardiness": weighted_tardiness,
    "earliness and tardiness": earliness_and_tardiness,
    "weighted completion": weighted_completion,
    "machine positions": machine_positions,
    "turnarounds": turnarounds,
    "distances on a line": line,
    "squares on a line": squares_on_a_line,
    "Monge": monge,
    "band": band,
    "box overlaps": box_overlaps,
    "gated tracks": gated_tracks,
    "noisy embeddings": noisy_embeddings,
    "topic embeddings": topic_embeddings,
    "colours": colours,
    "city blocks": city_blocks,
    "Hamming": hamming,
    "full rankings": full_rankings,
    "top five": top_five,
    "ratings": ratings,
    "skill levels": skill_levels,
    "seats": seats,
    "shared labels": shared_labels,
    "wages and hours": wages_and_hours,
    "few rows": few_rows,
    "few columns": few_columns,
    "few depots": few_depots,
}
