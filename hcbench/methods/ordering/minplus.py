"""The (min, +) matrix product that skips the terms which cannot win.

A *panel* holds path costs: a row for each leaf that a path may end at, a column for each leaf that
it may start at. Where a long path ends hardly depends on where it starts, so the rows of a panel
are nearly equal but for a constant each. Bracketing that constant lets one comparison discard a
whole row. This is the paper's early termination, without its sort and for many starts at once.

Row h of a panel begins at ``h * width``; `select` lists the rows in use. The other factor, W, is
symmetric, and only its upper triangle is kept: ``W[i, j]`` is ``cells[rows[i] + j]`` for i <= j.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from hcbench.core.inner import inner
from hcbench.core.types import Floats, Ints
from hcbench.methods.ordering.lines import least_difference, least_sum, lower, shift
from hcbench.methods.ordering.pointers import Pointer, as_written, at

_CHUNK = 32  # terms that one comparison can discard
_STRIP = 248  # rows of a product whose chunks are bounded together


class Work(NamedTuple):
    """A tree, its tables and one thread's scratch. A leaf counts as its own only child."""

    firsts: Ints  # where each node's children begin in `children`
    children: Ints
    starts: Ints  # each node's range of leaf positions
    stops: Ints
    tables: Ints  # where each node's offsets begin in `rows`; the offsets of the distances are at 0
    rows: Ints
    cells: Floats
    heads: Ints  # the positions at which each node's best order begins and ends
    tails: Ints
    places: Ints  # where each node begins in that order
    panels: Floats
    low: Floats
    high: Floats
    bounds: Floats
    listed: Ints
    chunks: Ints
    found: Ints


def scratch(n: int, panel_cells: int) -> tuple[Any, ...]:
    """The last fields of `Work`."""
    chunks = n // _CHUNK + 64  # each child may add a short one
    floats = [np.empty(size) for size in (panel_cells, n, n, chunks * _STRIP)]
    return *floats, *(np.empty(size, np.int64) for size in (n, chunks, n))


@inner
def select(w: Work, node: int, chosen: int) -> int:
    """List the leaves of the children whose bit is set in ``chosen``, and count the list's chunks."""
    as_written()
    count = size = 0
    slot = w.firsts[node]
    while chosen:
        if chosen & 1:
            h = start = w.starts[w.children[slot]]
            stop = w.stops[w.children[slot]]
            while h < stop:
                if (h - start) & (_CHUNK - 1) == 0:
                    w.chunks[count] = size
                    count += 1
                w.listed[size] = h
                size += 1
                h += 1
        chosen >>= 1
        slot += 1
    w.chunks[count] = size
    return count


@inner
def bracket(w: Work, count: int, panel: Pointer, width: int) -> None:
    """Fill ``low`` and ``high`` with each row's least and greatest excess over the column minima."""
    as_written()
    floor = w.bounds
    shift(floor, at(panel, w.listed[0] * width), 0.0, width)
    for i in range(w.chunks[count]):
        lower(floor, at(panel, w.listed[i] * width), 0.0, width)
    for i in range(w.chunks[count]):
        h = w.listed[i]
        line = at(panel, h * width)
        w.low[h], w.high[h] = least_difference(line, floor, width), -least_difference(floor, line, width)


@inner
def product(w: Work, count: int, rows: Pointer, part: int, panel: Pointer, out: Pointer, width: int) -> None:
    """Set ``out[j] = min over the listed h of W[j, h] + panel[h]`` for the leaves j of ``part``."""
    as_written()
    cells, low, high, listed, chunks, found = w.cells, w.low, w.high, w.listed, w.chunks, w.found
    best = w.listed[0]  # kept from row to row: neighbouring leaves favour the same h
    top = w.starts[part]
    while top < w.stops[part]:
        height = w.stops[part] - top if w.stops[part] - top < _STRIP else _STRIP
        # Terms left of the diagonal lie down a column, so their chunks are bounded for many j at once.
        left = 0
        while left < count and listed[chunks[left]] < top:
            bounds = at(w.bounds, left * _STRIP)
            start = listed[chunks[left]]
            shift(bounds, at(cells, rows[start] + top), low[start], height)
            for h in range(start + 1, start + chunks[left + 1] - chunks[left]):
                lower(bounds, at(cells, rows[h] + top), low[h], height)
            left += 1
        for j in range(top, top + height):
            line, target = at(cells, rows[j]), at(out, j * width)
            step = cells[rows[best] + j] if best < j else line[best]
            limit = step + high[best]
            hits = 0
            for c in range(count):
                start = listed[chunks[c]]
                stop = start + chunks[c + 1] - chunks[c]
                bound = -inf
                if c < left:
                    bound = w.bounds[c * _STRIP + j - top]
                elif stop - start == _CHUNK:
                    bound = least_sum(at(line, start), at(low, start), _CHUNK)
                if bound < limit:
                    for h in range(start, stop):
                        term = cells[rows[h] + j] if c < left else line[h]
                        if term + low[h] < limit:
                            found[hits] = h
                            hits += 1
                            if term + high[h] < limit:
                                best, step, limit = h, term, term + high[h]
            shift(target, at(panel, best * width), step, width)
            for i in range(hits):
                h = found[i]
                term = cells[rows[h] + j] if h < j else line[h]
                if h != best and term + low[h] < limit:
                    lower(target, at(panel, h * width), term, width)
        top += height


@inner
def winner(w: Work, count: int, rows: Pointer, j: int, panel: Pointer) -> int:
    """The first h that gives row j of `product` its value, for a panel of one column."""
    as_written()
    best, least = w.listed[0], inf
    for i in range(w.chunks[count]):
        h = w.listed[i]
        cost = w.cells[rows[h] + j if h < j else rows[j] + h] + panel[h]
        if cost < least:
            best, least = h, cost
    return best
