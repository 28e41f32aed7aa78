"""Clusters of discrete levels: independent categorical features with Dirichlet priors."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hcbench.core.interrupts import Flag, stoppable
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.types import Floats, Ints
from hcbench.methods.bhc import merging

MAX_LEVELS = 256

# Terms are rounded to multiples of this, so that a pair of rows has the same score in whatever order
# they are added up. Equal odds are common on levels, and the tie rule, not rounding, should decide.
_GRID = 2.0**-40


class _State(NamedTuple):
    """A cell is one level of one feature; a word is the levels of a few adjacent features."""

    levels: NDArray[np.uint8]  # row x feature
    n_levels: int
    words: NDArray[np.uint8]  # row x word, each a number in base n_levels
    word_length: int
    starts: Ints  # of each cell's stretch of `cell_terms`
    cell_terms: Floats  # sum over t < c of ln(1 + t / beta), for a cell that c members have
    size_terms: Floats  # the same for the normaliser, by the size of the cluster
    counts: NDArray[np.int32]  # inner node x cell
    sizes: Ints  # by node
    gains: Floats  # scratch: word x its value


class Levels:
    """A matrix of levels, with what the model needs of it at any scale."""

    def __init__(self, levels: NDArray[np.uint8], n_levels: int) -> None:
        n, d = levels.shape
        require_memory(n * d * (4 * n_levels + 40), f"BHC of {n} x {d} levels", "Use fewer features")
        self.levels, self.n_levels = np.ascontiguousarray(levels), n_levels
        cells = levels + np.arange(d) * n_levels
        self.totals = np.bincount(cells.ravel(), minlength=d * n_levels)

        # Longer words save look-ups for each row but make a larger table to fill for each scan.
        length = 1
        while n_levels ** (length + 1) <= min(MAX_LEVELS, n // 8):
            length += 1
        padded = np.pad(levels, ((0, 0), (0, -d % length))).reshape(n, -1, length)
        self.words = np.ascontiguousarray(padded @ n_levels ** np.arange(length), np.uint8)
        self.word_length = length


class Multinomial:
    """The `merging.Model` of Savage et al."""

    def __init__(self, data: Levels, scale: float) -> None:
        n, d = data.levels.shape
        beta = scale * (data.totals + 1) / (n + 1)
        beta_sum = scale * (n + data.n_levels) / (n + 1)
        starts = np.concatenate([[0], np.cumsum(data.totals + 2)])
        size_steps = d * np.log1p(np.arange(n) / beta_sum)
        self.n = n
        self.log_likelihood_apart = float(np.sum(data.totals * np.log(beta / beta_sum)))
        self._state = _State(
            levels=data.levels,
            n_levels=data.n_levels,
            words=data.words,
            word_length=data.word_length,
            starts=starts,
            cell_terms=_tabulate(beta, starts),
            size_terms=np.concatenate([[0.0], np.cumsum(size_steps)]),
            counts=np.empty((n - 1, len(beta)), np.int32),
            sizes=np.ones(2 * n - 1, np.int64),
            gains=np.empty((data.words.shape[1], data.n_levels**data.word_length)),
        )

    def agglomerate(self, rows: Ints, log_prior: Floats) -> tuple[Ints, Floats]:
        pairs, steps = np.empty((len(rows) - 1, 2), np.int64), len(rows) ** 2 * self._state.levels.shape[1]
        return pairs, stoppable(_agglomerate, self._state, rows, log_prior, pairs, steps=steps)

    def replay(self, pairs: Ints) -> Floats:
        return stoppable(_replay, self._state, pairs, steps=self._state.counts.size)

    def score(self, node: int, partners: Ints) -> Floats:
        scores = np.empty(len(partners))
        _score(self._state, node, partners, scores)
        return scores


@kernel
def _tabulate(beta: Floats, starts: Ints) -> Floats:
    terms = np.empty(starts[-1])
    for cell in range(len(beta)):
        total = 0.0
        for count in range(starts[cell + 1] - starts[cell]):
            terms[starts[cell] + count] = total
            total += np.rint(np.log1p(count / beta[cell]) / _GRID) * _GRID
    return terms


@kernel
def _add_counts(state: _State, node: int, counts: NDArray[np.int32]) -> None:
    n, d = state.levels.shape
    if node < n:
        for feature in range(d):
            counts[feature * state.n_levels + state.levels[node, feature]] += 1
    else:
        for cell in range(len(counts)):
            counts[cell] += state.counts[node - n, cell]


@kernel
def _join(state: _State, a: int, b: int, node: int) -> float:
    counts = state.counts[node - len(state.levels)]
    for cell in range(len(counts)):
        counts[cell] = 0
    _add_counts(state, a, counts)
    _add_counts(state, b, counts)
    state.sizes[node] = state.sizes[a] + state.sizes[b]
    total = 0.0
    for cell in range(len(counts)):
        total += state.cell_terms[state.starts[cell] + counts[cell]]
    return total - state.size_terms[state.sizes[node]]


@kernel
def _fill_gains(state: _State, at: Ints) -> None:
    """Tabulate what each value of each word adds to the cluster whose terms are at `at`."""
    terms, n_levels = state.cell_terms, state.n_levels
    for word in range(len(state.gains)):
        gains = state.gains[word]
        gains[0], filled = 0.0, 1
        first = word * state.word_length
        for feature in range(first, min(first + state.word_length, state.levels.shape[1])):
            for level in range(n_levels - 1, -1, -1):  # level 0 overwrites what the others read
                here = at[feature * n_levels + level]
                gain = terms[here + 1] - terms[here]
                block = gains[level * filled :]
                for value in range(filled):
                    block[value] = gains[value] + gain
            filled *= n_levels


@kernel
def _score(state: _State, node: int, partners: Ints, out: Floats) -> None:
    """Most partners are single rows. One costs a look-up for each word, not one for each cell."""
    n, terms = len(state.levels), state.cell_terms
    own = np.zeros(state.counts.shape[1], np.int32)
    _add_counts(state, node, own)
    at = np.empty(len(own), np.int64)
    with_row = 0.0
    for cell in range(len(own)):
        at[cell] = state.starts[cell] + own[cell]
        with_row += terms[at[cell]]
    with_row -= state.size_terms[state.sizes[node] + 1]
    _fill_gains(state, at)

    n_rows = len(partners)
    while n_rows > 0 and partners[n_rows - 1] >= n:
        n_rows -= 1
    _score_rows(state.gains, state.words, partners[:n_rows], with_row, out)
    for i in range(n_rows, len(partners)):
        counts, total = state.counts[partners[i] - n], 0.0
        for cell in range(len(at)):
            total += terms[np.uint64(at[cell] + counts[cell])]
        out[i] = total - state.size_terms[state.sizes[node] + state.sizes[partners[i]]]


@kernel
def _score_rows(gains: Floats, words: NDArray[np.uint8], rows: Ints, base: float, out: Floats) -> None:
    """Four rows at a time, so that additions overlap. Unsigned indices spare a test for negative ones."""
    last = len(rows) - 1
    for first in range(0, len(rows), 4):
        i, j = np.uint64(first), np.uint64(min(first + 1, last))
        k, m = np.uint64(min(first + 2, last)), np.uint64(min(first + 3, last))
        row_i, row_j = np.uint64(rows[i]), np.uint64(rows[j])
        row_k, row_m = np.uint64(rows[k]), np.uint64(rows[m])
        sum_i = sum_j = sum_k = sum_m = 0.0
        for word in range(len(gains)):
            sum_i += gains[word, words[row_i, word]]
            sum_j += gains[word, words[row_j, word]]
            sum_k += gains[word, words[row_k, word]]
            sum_m += gains[word, words[row_m, word]]
        out[i], out[j], out[k], out[m] = base + sum_i, base + sum_j, base + sum_k, base + sum_m


@kernel
def _agglomerate(state: _State, rows: Ints, log_prior: Floats, pairs: Ints, stop: Flag) -> Floats:
    return merging.agglomerate(
        state, _score, _join, len(state.levels), len(rows), rows, log_prior, pairs, stop
    )


@kernel
def _replay(state: _State, pairs: Ints, stop: Flag) -> Floats:
    return merging.replay(state, _join, pairs, stop)
