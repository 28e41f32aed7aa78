"""The (min, +) matrix product that skips the terms which cannot win.

A *panel* holds path costs: a row for each leaf that a path may end at, a column for each leaf that
it may start at. Where a long path ends hardly depends on where it starts, so the rows of a panel
are nearly equal but for a constant each. Bracketing that constant lets one comparison discard a
whole row. This is the paper's early termination, without its sort and for many starts at once.

Rows are leaf positions less ``base``. ``spans`` lists the rows in use as (from, to) positions.
"""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

_CHUNK = 64


@kernel
def bracket(panel: Floats, base: int, spans: Ints, low: Floats, high: Floats) -> None:
    """Fill ``low`` and ``high`` with each row's least and greatest excess over the column minima."""
    width = panel.shape[1]
    floor = np.empty(width)
    floor[:] = np.inf
    for s in range(len(spans)):
        for h in range(spans[s, 0], spans[s, 1]):
            for t in range(width):
                floor[t] = min(floor[t], panel[h - base, t])
    for s in range(len(spans)):
        for h in range(spans[s, 0], spans[s, 1]):
            least, most = np.inf, 0.0
            for t in range(width):
                excess = panel[h - base, t] - floor[t]
                least, most = min(least, excess), max(most, excess)
            low[h], high[h] = least, most


@kernel(inline=True)
def _any_below(W: Floats, j: int, low: Floats, lo: int, hi: int, limit: float) -> bool:
    # A count vectorises where a running minimum does not; unsigned indices spare the wrap-around.
    hits = 0
    for t in range(hi - lo):
        h = np.uint64(lo + t)
        hits += W[j, h] + low[h] < limit
    return hits > 0


@kernel
def product(
    W: Floats,
    lo: int,
    hi: int,
    panel: Floats,
    base: int,
    spans: Ints,
    low: Floats,
    high: Floats,
    found: Ints,
    out: Floats,
) -> None:
    """Set ``out[j] = min over h of W[j, h] + panel[h]`` for positions j from ``lo`` to ``hi``."""
    width = panel.shape[1]
    best = spans[0, 0]  # kept from row to row: neighbouring leaves favour the same h
    for j in range(lo, hi):
        limit = W[j, best] + high[best]
        count = 0
        for s in range(len(spans)):
            for start in range(spans[s, 0], spans[s, 1], _CHUNK):
                stop = min(start + _CHUNK, spans[s, 1])
                if not _any_below(W, j, low, start, stop, limit):
                    continue
                for h in range(start, stop):
                    if W[j, h] + low[h] < limit:
                        found[count] = h
                        count += 1
                        if W[j, h] + high[h] < limit:
                            best, limit = h, W[j, h] + high[h]
        step = W[j, best]
        for t in range(width):
            out[j - base, t] = step + panel[best - base, t]
        for c in range(count):
            h = found[c]
            step = W[j, h]
            if h != best and step + low[h] < limit:
                for t in range(width):
                    out[j - base, t] = min(out[j - base, t], step + panel[h - base, t])


@kernel
def winner(W: Floats, j: int, panel: Floats, base: int, spans: Ints) -> int:
    """The h that gives row j of :func:`product` its value, for a panel of one column."""
    best, least = spans[0, 0], np.inf
    for s in range(len(spans)):
        for h in range(spans[s, 0], spans[s, 1]):
            if W[j, h] + panel[h - base, 0] < least:
                best, least = h, W[j, h] + panel[h - base, 0]
    return int(best)
