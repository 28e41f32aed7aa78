"""The dynamic programme of optimal leaf ordering, for any number of children a node.

Leaves are numbered by their position in the given tree, so that each subtree is a range.
``D[i, j]`` is their distance. ``M[i, j]`` is the cost of the best order of the smallest subtree
holding both that runs from i to j. Within a node, the state of a path is the set of children that
it has crossed and the leaf that it has reached; a binary node is the case of one further child.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.interrupts import Flag, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.ordering.minplus import bracket, product, winner


class Layout(NamedTuple):
    """A tree's arrays, with each node's range of leaf positions."""

    n: int
    offsets: Ints
    children: Ints
    starts: Ints
    stops: Ints


class Scratch(NamedTuple):
    """One thread's working memory."""

    panels: Floats
    low: Floats
    high: Floats
    found: Ints


@kernel
def _child_at(tree: Layout, node: int, position: int) -> int:
    """The child of ``node`` that holds a position; a leaf stands for itself."""
    if node < tree.n:
        return node
    slot = tree.offsets[node - tree.n]
    while tree.stops[tree.children[slot]] <= position:
        slot += 1
    return int(tree.children[slot])


@kernel
def _far_ends(tree: Layout, node: int, position: int) -> Ints:
    """Spans of the leaves at which an order of ``node`` can end if it starts at ``position``."""
    near = _child_at(tree, node, position)
    spans = np.empty((2, 2), np.int64)
    count = 0
    if node < tree.n:
        spans[0, 0], spans[0, 1] = position, position + 1
        count = 1
    if tree.starts[node] < tree.starts[near]:
        spans[0, 0], spans[0, 1] = tree.starts[node], tree.starts[near]
        count = 1
    if tree.stops[near] < tree.stops[node]:
        spans[count, 0], spans[count, 1] = tree.stops[near], tree.stops[node]
        count += 1
    return spans[:count]


@kernel
def _spans_of(tree: Layout, nodes: Ints, chosen: int) -> Ints:
    """Spans of the leaves of those ``nodes`` whose bit is set in ``chosen``."""
    spans = np.empty((len(nodes), 2), np.int64)
    count = 0
    for b in range(len(nodes)):
        if chosen >> b & 1:
            spans[count, 0], spans[count, 1] = tree.starts[nodes[b]], tree.stops[nodes[b]]
            count += 1
    return spans[:count]


@kernel
def _siblings(tree: Layout, node: int, child: int) -> Ints:
    lo, hi = tree.offsets[node - tree.n], tree.offsets[node - tree.n + 1]
    others = np.empty(hi - lo - 1, np.int64)
    count = 0
    for slot in range(lo, hi):
        if tree.children[slot] != child:
            others[count] = tree.children[slot]
            count += 1
    return others


@kernel
def _larger(tree: Layout, others: Ints, child: int) -> int:
    """Bits of the siblings that outrank ``child``: M is symmetric, so paths need end only there."""
    size = tree.stops[child] - tree.starts[child]
    bits = 0
    for b in range(len(others)):
        other = tree.stops[others[b]] - tree.starts[others[b]]
        if other > size or (other == size and others[b] > child):
            bits |= 1 << b
    return bits


@kernel
def _panels(tree: Layout, node: int, width: int | np.int64, work: Scratch) -> Floats:
    """A panel for each set of the other children, and a last one for the step between two."""
    count = (1 << (tree.offsets[node - tree.n + 1] - tree.offsets[node - tree.n] - 1)) + 1
    size = tree.stops[node] - tree.starts[node]
    return work.panels[: count * size * width].reshape(count, size, width)


@kernel
def _cross(tree: Layout, M: Floats, child: int, entry: Floats, base: int, work: Scratch, out: Floats) -> None:
    """From the costs of entering ``child`` at each leaf, those of leaving it at each leaf."""
    whole = np.empty((1, 2), np.int64)
    whole[0, 0], whole[0, 1] = tree.starts[child], tree.stops[child]
    bracket(entry, base, whole, work.low, work.high)
    lo = tree.starts[child]
    while lo < tree.stops[child]:
        hi = tree.stops[_child_at(tree, child, lo)]
        spans = _far_ends(tree, child, lo)
        product(M, lo, hi, entry, base, spans, work.low, work.high, work.found, out)
        lo = hi


@kernel
def _extend(
    tree: Layout,
    D: Floats,
    M: Floats,
    others: Ints,
    ends: int,
    finish: bool | np.bool_,
    first: Ints,
    panels: Floats,
    base: int,
    work: Scratch,
    halt: Flag,
) -> None:
    """Extend the paths in ``panels[0]`` (rows ``first``) over all ``others``, last one of ``ends``.

    Without ``finish`` they stop before that last one.
    """
    full = (1 << len(others)) - 1
    entry = panels[full + 1]
    for crossed in range(full):
        if stopped(halt):
            return
        if ends & ~crossed == 0:
            continue
        spans = _spans_of(tree, others, crossed) if crossed else first
        # A child's brackets are overwritten on crossing it, but it is not among these spans.
        bracket(panels[crossed], base, spans, work.low, work.high)
        for b in range(len(others)):
            after = crossed | 1 << b
            if after == crossed or not (ends & ~after or (finish and after == full)):
                continue
            lo, hi = tree.starts[others[b]], tree.stops[others[b]]
            product(D, lo, hi, panels[crossed], base, spans, work.low, work.high, work.found, entry)
            _cross(tree, M, others[b], entry, base, work, panels[after])


@kernel
def _begin(M: Floats, lo: int, first: Ints, panel: Floats, base: int) -> None:
    """Paths that start at the positions from ``lo`` on and have crossed only their own child."""
    for s in range(len(first)):
        for h in range(first[s, 0], first[s, 1]):
            for t in range(panel.shape[1]):
                panel[h - base, t] = M[h, np.uint64(lo + t)]


@kernel
def fill(tree: Layout, D: Floats, M: Floats, tiles: Ints, work: Scratch, halt: Flag) -> None:
    """Fill M for tiles (node, child, from, to): the paths through a node from a run of leaves."""
    for tile in range(len(tiles)):
        node, child, lo, hi = tiles[tile, 0], tiles[tile, 1], tiles[tile, 2], tiles[tile, 3]
        base = tree.starts[node]
        others = _siblings(tree, node, child)
        ends = _larger(tree, others, child)
        first = _far_ends(tree, child, lo)
        panels = _panels(tree, node, hi - lo, work)
        _begin(M, lo, first, panels[0], base)
        _extend(tree, D, M, others, ends, np.bool_(True), first, panels, base, work, halt)
        if stopped(halt):
            return
        done, spans = panels[-2], _spans_of(tree, others, ends)
        for s in range(len(spans)):
            # Eight rows at a time, so that the mirrored writes fill whole cache lines.
            for start in range(spans[s, 0], spans[s, 1], 8):
                stop = min(start + 8, spans[s, 1])
                for j in range(start, stop):
                    for t in range(hi - lo):
                        M[j, np.uint64(lo + t)] = done[j - base, t]
                for t in range(hi - lo):
                    for j in range(start, stop):
                        M[lo + t, j] = done[j - base, t]


@kernel
def _cheapest(panel: Floats, spans: Ints) -> int:
    best = spans[0, 0]
    for s in range(len(spans)):
        for j in range(spans[s, 0], spans[s, 1]):
            if panel[j, 0] < panel[best, 0]:
                best = j
    return int(best)


@kernel
def best_end(tree: Layout, D: Floats, M: Floats, work: Scratch, halt: Flag) -> int:
    """A leaf that ends an optimal order. The root needs no table: all starts share one column."""
    root = len(tree.starts) - 1
    base = tree.starts[root]
    best, least = 0, np.inf
    children = tree.children[tree.offsets[-2] :]
    for b in range(len(children)):
        others = _siblings(tree, root, children[b])
        ends = _larger(tree, others, children[b])
        if ends == 0:
            continue
        panels = _panels(tree, root, np.int64(1), work)
        panels[-1] = 0.0
        _cross(tree, M, children[b], panels[-1], base, work, panels[0])
        first = _spans_of(tree, children, 1 << b)
        _extend(tree, D, M, others, ends, np.bool_(True), first, panels, base, work, halt)
        if stopped(halt):
            break
        j = _cheapest(panels[-2], _spans_of(tree, others, ends))
        if panels[-2, j, 0] < least:
            best, least = j, panels[-2, j, 0]
    return best


@kernel
def _bit_at(tree: Layout, others: Ints, position: int) -> int:
    b = 0
    while not tree.starts[others[b]] <= position < tree.stops[others[b]]:
        b += 1
    return b


@kernel
def trace(tree: Layout, D: Floats, M: Floats, start: int, work: Scratch, halt: Flag) -> Ints:
    """The place of each row in the best order that begins at position ``start``.

    Choices are not stored on the way up: with both ends of a node known, one column finds them.
    """
    root = len(tree.starts) - 1
    head, tail = np.empty(root + 1, np.int64), np.empty(root + 1, np.int64)
    place = np.empty(root + 1, np.int64)
    head[root], place[root] = start, 0
    for node in range(root, tree.n - 1, -1):
        base, child = tree.starts[node], _child_at(tree, node, head[node])
        others = _siblings(tree, node, child)
        crossed = (1 << len(others)) - 1
        ends = crossed if node == root else 1 << _bit_at(tree, others, tail[node])
        first = _far_ends(tree, child, head[node])
        panels = _panels(tree, node, np.int64(1), work)
        _begin(M, head[node], first, panels[0], base)
        _extend(tree, D, M, others, ends, node == root, first, panels, base, work, halt)
        if stopped(halt):
            break
        j = _cheapest(panels[-2], _spans_of(tree, others, ends)) if node == root else tail[node]
        stop = place[node] + tree.stops[node] - base
        while crossed:
            b = _bit_at(tree, others, j)
            last, crossed = others[b], crossed & ~(1 << b)
            spans = _spans_of(tree, others, crossed) if crossed else first
            lo, hi, before = tree.starts[last], tree.stops[last], panels[crossed]
            bracket(before, base, spans, work.low, work.high)
            product(D, lo, hi, before, base, spans, work.low, work.high, work.found, panels[-1])
            entry = winner(M, j, panels[-1], base, _far_ends(tree, last, j))
            stop -= hi - lo
            head[last], tail[last], place[last] = entry, j, stop
            j = winner(D, entry, before, base, spans)
        head[child], tail[child], place[child] = head[node], j, place[node]
    return place[: tree.n]
