"""The best cut of points on a line, and the buffer zone around it."""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Bools, Floats, Ints


@kernel
def fitness_curve(ranked: Floats) -> Floats:
    """Between-class distance p1 p2 (mean1 - mean2)^2 of the cut after each sorted position."""
    n = len(ranked)
    mean, left = 0.0, 0.0
    for i in range(n):
        mean += ranked[i]
    mean /= n
    fitness = np.empty(n - 1)
    for i in range(n - 1):
        left += ranked[i] - mean
        fitness[i] = left * left / ((i + 1.0) * (n - i - 1.0))
    return fitness


@kernel
def best_cut(ranked: Floats, buffer: float) -> tuple[float, float, float, float]:
    """Return the largest between-class distance and the positions `low`, `cut` and `high`.

    Points at or below `cut` go left. Those strictly between `low` and `high` are the buffer
    zone: the run of cuts around the best whose fitness exceeds `buffer` times the largest.
    Equal positions are never parted; if all are equal the distance is 0.
    """
    fitness = fitness_curve(ranked)
    best, distance = 0, 0.0
    for i in range(len(fitness)):
        if fitness[i] > distance and ranked[i] < ranked[i + 1]:
            best, distance = i, fitness[i]
    first = _zone_end(ranked, fitness, best, -1, buffer * distance)
    last = _zone_end(ranked, fitness, best, 1, buffer * distance)
    return distance, ranked[first], ranked[best], ranked[last + 1]


@kernel(inline=True)
def _zone_end(ranked: Floats, fitness: Floats, best: int, step: int, floor: float) -> int:
    end, i = best, best + step
    while 0 <= i < len(fitness):
        if ranked[i] < ranked[i + 1]:
            if fitness[i] <= floor:
                break
            end = i
        i += step
    return end


@kernel
def partition(rows: Ints, right: Bools) -> int:
    """Move the left rows to the front, keeping their order; return how many they are."""
    others = np.empty(len(rows), np.int64)
    n_left = n_right = 0
    for i in range(len(rows)):
        # Writing to both sides avoids a branch that is mispredicted half the time.
        rows[n_left] = others[n_right] = rows[i]
        n_right += right[i]
        n_left += not right[i]
    for i in range(n_right):
        rows[n_left + i] = others[i]
    return n_left
