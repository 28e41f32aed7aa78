"""Let rows take the cluster to which the graph links them most strongly."""

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.graph_linkage.graph import Graph

_SWEEPS = 3
_SAMPLE = 2000  # placed rows among which a row without links looks for its nearest


def place_splinters(graph: Graph, labels: Ints) -> Ints:
    """Give a cluster to each row that has the label -1, and leave the others as they are."""
    if labels.min() >= 0:
        return labels
    found = np.full(len(graph.row_of), -1)
    np.maximum.at(found, graph.vertex_of, labels)
    waiting = loose = np.flatnonzero(found < 0)
    while len(waiting) and (votes := _votes(graph, found, waiting)).max() >= 0:
        found[waiting] = votes
        waiting = waiting[votes < 0]
    if len(waiting):
        found[waiting] = _nearest_labels(graph.rows, labels, graph.row_of[waiting])
    for _ in range(_SWEEPS):  # the first to be placed had heard only some of their neighbours
        found[loose] = _votes(graph, found, loose)
    return np.where(labels < 0, found[graph.vertex_of], labels)


def settle_borders(graph: Graph, labels: Ints) -> Ints:
    """Move the rows that early merges left on the wrong side of a border. No cluster loses half its rows."""
    sizes, vertices = np.bincount(labels), np.arange(len(graph.row_of))
    for _ in range(_SWEEPS):
        votes = _votes(graph, labels[graph.row_of], vertices)[graph.vertex_of]
        staying = np.bincount(labels[votes == labels], minlength=len(sizes))
        labels = np.where((2 * staying > sizes)[labels], votes, labels)
    return labels


def _votes(graph: Graph, labels: Ints, vertices: Ints) -> Ints:
    """For these vertices, the label with the most weight among their neighbours; in a tie, their own."""
    weights, votes, count = graph.weights, np.empty(len(vertices), np.int64), int(labels.max()) + 1
    small = labels.astype(np.int32)

    def count_votes(span: tuple[int, int]) -> None:
        part, totals = slice(*span), np.zeros(count + 1)  # the last serves the label -1
        _count(weights.indptr, weights.indices, weights.data, small, totals, vertices[part], votes[part])

    thread_map(count_votes, spans(len(vertices), 2**14))
    return votes


@kernel
def _count(
    offsets: Ints, ends: Ints, weights: Floats, labels: Ints, totals: Floats, vertices: Ints, votes: Ints
) -> None:
    for place in range(len(vertices)):
        start, stop = offsets[vertices[place]], offsets[vertices[place] + 1]
        for slot in range(start, stop):
            totals[labels[ends[slot]]] += weights[slot]
        totals[-1] = 0
        best = labels[vertices[place]]
        most = totals[best]
        for slot in range(start, stop):
            label = labels[ends[slot]]
            if totals[label] > most:
                best, most = label, totals[label]
            totals[label] = 0
        votes[place] = best


def _nearest_labels(rows: Rows, labels: Ints, lost: Ints) -> Ints:
    placed = np.flatnonzero(labels >= 0)
    one_each = placed[np.unique(labels[placed], return_index=True)[1]]
    sample = np.union1d(placed[:: len(placed) // _SAMPLE + 1], one_each)
    lenient = Rows(rows.X, rows.metric, rows.names, "unrelated", rows.weights)
    nearest = thread_map(
        lambda span: lenient.block(lost[slice(*span)], sample).argmin(axis=1), spans(len(lost), 256)
    )
    return labels[sample[np.concatenate(nearest)]]
