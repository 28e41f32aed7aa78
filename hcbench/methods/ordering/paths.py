"""The dynamic programme of optimal leaf ordering, for any number of children a node.

Leaves are numbered by their position in the given tree, so that each subtree is a range.
``D[i, j]`` is their distance. ``M[i, j]`` is the cost of the best order of the smallest subtree
holding both that runs from i to j. Within a node, the state of a path is the set of children that
it has crossed and the leaf that it has reached; a binary node is the case of one further child.

A set of children has a bit for each, and the sets of those after a path's first have a panel each.
The full set needs other rows than the empty one, so it shares panel 0. In its own place stand the
costs of entering one child.
"""

from hcbench.core.inner import inner
from hcbench.core.interrupts import Flag, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Ints
from hcbench.methods.ordering.lines import shift
from hcbench.methods.ordering.minplus import Work, bracket, product, select, winner
from hcbench.methods.ordering.pointers import Pointer, as_written, at, bare

#: A step is (kind, node, from, width, ends).
#: FILL finds M for the paths from a run of leaves into the children ``ends``; the root's stay in panel 0.
#: CONTINUE does the same for one column of paths across a child, which panel 0 holds already.
#: TRACE places the node's children, whose ends it finds from its own.
FILL, CONTINUE, TRACE = range(3)


@inner
def _locate(w: Work, node: int, position: int) -> tuple[int, int, int]:
    """The child that holds a position, its bit, and the children in which an order from there can end."""
    as_written()
    slot, bit = w.firsts[node], 1
    full = (1 << (w.firsts[node + 1] - slot)) - 1
    while w.stops[w.children[slot]] <= position:
        slot += 1
        bit += bit
    return w.children[slot], bit, full - bit if full > 1 else full


@inner
def _panel(w: Work, node: int, own: int, crossed: int, part: int, width: int) -> Pointer:
    """The panel of a set that lacks the bit ``own``. Its rows begin with the leaves of ``part``."""
    index = crossed & (own - 1) | crossed >> 1 & -own
    return at(w.panels, (index * (w.stops[node] - w.starts[node]) - w.starts[part]) * width)


@inner
def _exchange(w: Work, count: int, node: int, lo: int, panel: Pointer, width: int, store: bool) -> None:
    """Copy the listed rows of a node's table, from column ``lo`` on, into a panel or back."""
    as_written()
    cells, rows, columns = w.cells, at(w.rows, w.tables[node]), at(w.rows, w.tables[node] + lo)
    for i in range(w.chunks[count]):
        h = w.listed[i]
        line = at(panel, h * width)
        if h < lo:
            row = at(cells, rows[h] + lo)
            shift(row if store else line, line if store else row, 0.0, width)
        elif store:
            for t in range(width):
                cells[columns[t] + h] = line[t]
        else:
            for t in range(width):
                line[t] = cells[columns[t] + h]


@kernel
def run(work: Work, steps: Ints, halt: Flag) -> None:
    """Take the steps in turn. They share a kernel because each caller of `product` compiles it again."""
    as_written()
    w = bare(work)
    for number in range(len(steps)):
        step = at(steps, 5 * number)
        kind, node, lo, width, ends = step[0], step[1], step[2], step[3], step[4]
        j = w.tails[node]
        if kind == TRACE:
            lo, ends = w.heads[node], _locate(w, node, j)[1]
        child, own, others = _locate(w, node, lo)
        home = at(w.panels, -w.starts[node] * width)
        source, first = node, own
        if kind != CONTINUE:
            source, first = child, _locate(w, child, lo)[2]
            _exchange(w, select(w, source, first), child, lo, home, width, False)

        # Carry the paths over ever larger sets of the other children, keeping one of `ends` for last.
        for crossed in range(others):
            if crossed & own or ends & ~crossed == 0:
                continue
            if stopped(halt):
                return
            before = _panel(w, node, own, crossed, node, width)
            holder, chosen = (node, crossed) if crossed else (source, first)
            # A child's brackets are overwritten on crossing it, but it is not among these.
            bracket(w, select(w, holder, chosen), before, width)
            for slot in range(w.firsts[node], w.firsts[node + 1]):
                other, after = w.children[slot], crossed | 1 << slot - w.firsts[node]
                is_wanted = (ends & ~after != 0) | (after == others) & (kind != TRACE)
                if after == crossed or after & own or not is_wanted:
                    continue
                entry = _panel(w, node, own, others, other, width)
                product(w, select(w, holder, chosen), w.rows, other, before, entry, width)
                out = home if after == others else _panel(w, node, own, after, node, width)
                lowest, beyond = w.firsts[other], w.firsts[other + 1]
                bracket(w, select(w, other, (1 << beyond - lowest) - 1), entry, width)
                for part in range(lowest, beyond):
                    count = select(w, other, _locate(w, other, w.starts[w.children[part]])[2])
                    product(w, count, at(w.rows, w.tables[other]), w.children[part], entry, out, width)

        if kind != TRACE:
            if w.tables[node]:
                _exchange(w, select(w, node, ends), node, lo, home, width, True)
            continue

        # Choices are not stored on the way up: with both ends of a node known, one column finds them.
        crossed, stop = others, w.places[node] + w.stops[node] - w.starts[node]
        while crossed:
            other, bit, _ = _locate(w, node, j)
            crossed -= bit
            before = _panel(w, node, own, crossed, node, width)
            entry = _panel(w, node, own, others, other, width)
            holder, chosen = (node, crossed) if crossed else (source, first)
            count = select(w, holder, chosen)
            bracket(w, count, before, width)
            product(w, count, w.rows, other, before, entry, width)
            head = winner(w, select(w, other, _locate(w, other, j)[2]), at(w.rows, w.tables[other]), j, entry)
            stop -= w.stops[other] - w.starts[other]
            w.heads[other], w.tails[other], w.places[other] = head, j, stop
            j = winner(w, select(w, holder, chosen), w.rows, head, before)
        w.heads[child], w.tails[child], w.places[child] = lo, j, w.places[node]
