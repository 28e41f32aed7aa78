"""Bisection of nodes. A node is a range of `order`, which a split rearranges to left, right."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from hcbench.core.interrupts import Flag, checkpoint, new_flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.parallel import n_threads, spans, thread_map
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.tsplit.axis import axis_from_moments, node_axis, project, raw_moments
from hcbench.methods.tsplit.buffer import Mapper, assign_large, assign_small
from hcbench.methods.tsplit.cut import best_cut, partition

LARGE = 3000  # rows from which NumPy's sort and the pruned search repay their overhead
_SPAN = 8192  # rows of a large node in one task
_NARROW = 512  # features up to which each task may hold its own covariance matrix


class Rule(NamedTuple):
    """How a node is split. `buffer` 1 leaves the zone empty; `most` 1 cuts on a single feature."""

    energy: float
    most: int
    buffer: float


class Splits(NamedTuple):
    """Node i is order[lo[i]:hi[i]], cut at mid[i] along axes[i]."""

    lo: Ints
    mid: Ints
    hi: Ints
    distances: Floats
    axes: Floats


@kernel
def _zones(rows: Ints, positions: Floats, low: float, high: float, lists: Ints) -> tuple[int, int, int]:
    """List the buffer zone's places in the node, its rows, and those left and right of it; count the rows."""
    n_zone = n_left = n_right = 0
    for i in range(len(rows)):
        lists[0, n_zone] = i
        lists[1, n_zone] = lists[2, n_left] = lists[3, n_right] = rows[i]
        n_left += positions[i] <= low
        n_right += positions[i] >= high
        n_zone = i + 1 - n_left - n_right
    return n_zone, n_left, n_right


@kernel
def _sides(positions: Floats, cut: float, distance: float) -> Bools:
    """True for the right side; identical rows, which have no cut, are halved."""
    right = np.empty(len(positions), np.bool_)
    for i in range(len(right)):
        right[i] = positions[i] > cut if distance > 0.0 else 2 * i >= len(right)
    return right


@kernel
def _split_small(X: Floats, order: Ints, nodes: Ints, rule: Rule, out: Splits, stop: Flag) -> None:
    for node in nodes:
        rows = order[out.lo[node] : out.hi[node]]
        axis = node_axis(X, rows, rule.energy, rule.most, stop)
        if stopped(stop):
            return
        positions = project(X, rows, X[rows[0]], axis)
        ranked = np.sort(positions)
        distance, low, cut, high = best_cut(ranked, rule.buffer)
        right = _sides(positions, cut, distance)
        if distance > 0.0 and rule.buffer < 1.0:
            lists = np.empty((4, len(rows)), np.int64)
            n_zone, n_left, n_right = _zones(rows, positions, low, high, lists)
            places, zone = lists[0, :n_zone], lists[1, :n_zone]
            left_rows, right_rows = lists[2, :n_left], lists[3, :n_right]
            side = np.empty(len(zone), np.bool_)
            for q in range(len(zone)):
                side[q] = right[places[q]]
            assign_small(X, zone, left_rows, right_rows, 1.0 / (ranked[-1] - ranked[0]), side)
            for q in range(len(zone)):
                right[places[q]] = side[q]
        out.mid[node] = out.lo[node] + partition(rows, right)
        out.distances[node] = distance
        for f in range(len(axis)):
            out.axes[node, f] = axis[f]


def _split_large(X: Floats, order: Ints, node: int, rule: Rule, out: Splits, mapper: Mapper) -> None:
    """The steps of `_split_small`, each in tasks of a fixed size that `mapper` may share out."""
    rows = order[out.lo[node] : out.hi[node]]
    origin = X[rows[0]]
    parts = [rows[lo:hi] for lo, hi in spans(len(rows), _SPAN)]
    if X.shape[1] <= _NARROW:
        moments = mapper(lambda p: raw_moments(X, p, origin, new_flag()), parts)
        axis = axis_from_moments(len(rows), np.sum(moments, 0), rule.energy, rule.most)
    else:
        axis = stoppable(node_axis, X, rows, rule.energy, rule.most, steps=len(rows) * X.shape[1] ** 2)
    positions = np.concatenate(mapper(lambda p: project(X, p, origin, axis), parts))
    ranked = np.sort(positions)
    distance, low, cut, high = best_cut(ranked, rule.buffer)
    right = _sides(positions, cut, distance)
    if distance > 0.0 and rule.buffer < 1.0:
        lists = np.empty((4, len(rows)), np.int64)
        n_zone, n_left, n_right = _zones(rows, positions, low, high, lists)
        places, zone = lists[:2, :n_zone]
        left_rows, right_rows = lists[2, :n_left], lists[3, :n_right]
        side, scale = right[places], 1.0 / (ranked[-1] - ranked[0])
        if len(zone) < 200:
            assign_small(X, zone, left_rows, right_rows, scale, side)
        else:
            assign_large(X, zone, left_rows, right_rows, scale, side, mapper)
        right[places] = side
    out.mid[node] = out.lo[node] + partition(rows, right)
    out.distances[node], out.axes[node] = distance, axis


def _in_turn(function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    results = []
    for item in items:
        checkpoint()
        results.append(function(item))
    return results


def split_nodes(X: Floats, order: Ints, lo: Ints, hi: Ints, rule: Rule) -> Splits:
    """Split the disjoint nodes order[lo[i]:hi[i]], each of two rows or more.

    A node that would keep one thread busy for long has all threads to itself; the others run
    side by side. The arithmetic is the same either way.
    """
    out = Splits(lo, np.empty_like(lo), hi, np.empty(len(lo)), np.empty((len(lo), X.shape[1])))
    sizes = hi - lo
    work = sizes ** (2.0 if rule.buffer < 1.0 else 1.0)
    alone = (sizes > _SPAN) & (work > 0.4 * work.sum() / n_threads())
    for node in np.flatnonzero(alone).tolist():
        _split_large(X, order, node, rule, out, thread_map)

    large = np.flatnonzero((sizes >= LARGE) & ~alone)
    small = np.flatnonzero(sizes < LARGE)
    tasks = [large[i : i + 1] for i in np.argsort(-sizes[large])]
    if len(small):
        batch = np.cumsum(sizes[small]) * X.shape[1] // 50_000
        tasks += np.split(small, np.flatnonzero(np.diff(batch)) + 1)

    def run(nodes: Ints) -> None:
        if sizes[nodes[0]] >= LARGE:
            _split_large(X, order, nodes[0], rule, out, _in_turn)
        else:
            most, d = sizes[nodes].max(), X.shape[1]
            stoppable(_split_small, X, order, nodes, rule, out, steps=most * d * min(most, d) / 10)

    thread_map(run, tasks)
    return out
