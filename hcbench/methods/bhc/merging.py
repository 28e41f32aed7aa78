"""The greedy merge loop and the evidence recursion, for any model of a cluster.

A model supplies two kernels over its own state. Rows are nodes 0..n-1 and step t makes node n + t.

- ``score(state, node, partners, out)``: the log likelihood of `node` united with each partner.
  The partners come in ascending order.
- ``join(state, a, b, node)``: record `node` as the union of a and b, and return its log likelihood.

Log likelihoods are relative to those of the same rows each by itself, so a leaf has 0. The
rows' own terms cancel from every comparison, and come back only in the evidence.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.special import gammaln

from hcbench.core.interrupts import Flag, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

Score = Callable[[Any, int, Ints, Floats], None]
Join = Callable[[Any, int, int, int], float]


class Model(Protocol):
    """A likelihood of clusters, bound to the data and to one scale of the prior."""

    n: int
    log_likelihood_apart: float
    """Of the data, with every row a cluster by itself."""

    def agglomerate(self, rows: Ints, log_prior: Floats) -> tuple[Ints, Floats]:
        """`agglomerate` with this model's kernels."""

    def replay(self, pairs: Ints) -> Floats:
        """`replay` with this model's kernels."""

    def score(self, node: int, partners: Ints) -> Floats:
        """Log likelihood of a node of the latest tree united with each partner."""


class Fit(NamedTuple):
    """A tree over all rows, and what the model says of it."""

    pairs: Ints
    log_odds: Floats
    log_evidence: float
    log_evidence_bound: float


def log_prior_weights(n: int, alpha: float) -> Floats:
    """ln(alpha Gamma(size)), the Dirichlet process's weight of a cluster, indexed by size."""
    return math.log(alpha) + gammaln(np.arange(n + 1.0))


def exact_fit(model: Model, alpha: float) -> Fit:
    """Build the tree by merging the pair with the highest odds at every step."""
    rows = np.arange(model.n)
    return assess(model, *model.agglomerate(rows, log_prior_weights(model.n, alpha)), alpha)


def assess(model: Model, pairs: Ints, log_likelihoods: Floats, alpha: float) -> Fit:
    """Work out the odds of each merge of a tree, and the tree's evidence."""
    log_prior = log_prior_weights(model.n, alpha)
    log_odds, _, joint, weight = recursion(pairs, log_likelihoods, log_prior)
    total = float(joint[-1]) + model.log_likelihood_apart
    bound = total + math.lgamma(alpha) - math.lgamma(model.n + alpha)
    return Fit(pairs, log_odds, total - float(weight[-1]), bound)


def recursion(pairs: Ints, log_likelihoods: Floats, log_prior: Floats) -> tuple[Floats, Ints, Floats, Floats]:
    """The log odds of every merge; and every node's size, ln(d p) and ln d, in Heller's notation."""
    n = len(pairs) + 1
    size = np.ones(2 * n - 1, np.int64)
    joint = np.full(2 * n - 1, log_prior[1])
    weight = np.full(2 * n - 1, log_prior[1])
    return _recurse(pairs, log_likelihoods, log_prior, size, joint, weight), size, joint, weight


@kernel
def _recurse(
    pairs: Ints, log_likelihoods: Floats, log_prior: Floats, size: Ints, joint: Floats, weight: Floats
) -> Floats:
    n = len(pairs) + 1
    log_odds = np.empty(n - 1)
    for step in range(n - 1):
        a, b, node = pairs[step, 0], pairs[step, 1], n + step
        size[node] = size[a] + size[b]
        together = log_prior[size[node]] + log_likelihoods[step]
        log_odds[step] = together - (joint[a] + joint[b])
        joint[node] = np.logaddexp(together, joint[a] + joint[b])
        weight[node] = np.logaddexp(log_prior[size[node]], weight[a] + weight[b])
    return log_odds


# The next two are inlined into each model's own kernel: numba cannot cache a compiled function
# that receives other functions as arguments.


@kernel(inline=True)
def replay(state: Any, join: Join, pairs: Ints, stop: Flag) -> Floats:
    """The log likelihood of every inner node of a given tree over all rows."""
    log_likelihoods = np.empty(len(pairs))
    for step in range(len(pairs)):
        if stopped(stop):
            break
        log_likelihoods[step] = join(state, pairs[step, 0], pairs[step, 1], len(pairs) + 1 + step)
    return log_likelihoods


@kernel(inline=True)
def agglomerate(
    state: Any,
    score: Score,
    join: Join,
    n: int,
    batch: int,
    rows: Ints,
    log_prior: Floats,
    pairs: Ints,
    stop: Flag,
) -> Floats:
    """Merge `rows` (ascending, out of n) into a tree: fill `pairs`, and return their log likelihoods.

    Partners are scored `batch` at a time, which must not take long.

    Each root remembers only its best partner among the older roots. When that partner has gone,
    the remembered odds are still an upper bound, so the search is repeated only if they lead.
    That needs no table of pairs, and few more scores than the (n - 1)^2 that cannot be avoided.
    """
    m = len(rows)
    roots = rows.copy()  # ascending; the arrays below run alongside
    size = np.ones(m, np.int64)
    joint = np.full(m, log_prior[1])
    best = np.full(m, np.inf)  # an infinite bound and no partner: yet to be searched
    partner = np.full(m, -1)
    scores = np.empty(m)
    log_likelihoods = np.empty(m - 1)

    step, searched = 0, 0
    while step < m - 1:
        count = m - step
        if searched < m:
            right, left = searched, -1
            searched += 1
        else:
            right = _leader(best, partner, count)
            left = _position(roots, right, partner[right])
        if left < 0:
            for start in range(0, right, batch):
                if stopped(stop):
                    return log_likelihoods
                score(state, roots[right], roots[start : min(start + batch, right)], scores[start:])
            best[right], partner[right] = _best_older(roots, size, joint, log_prior, scores, right)
            continue

        pairs[step, 0], pairs[step, 1] = roots[left], roots[right]
        log_likelihoods[step] = join(state, roots[left], roots[right], n + step)
        new_size = size[left] + size[right]
        new_joint = np.logaddexp(log_prior[new_size] + log_likelihoods[step], joint[left] + joint[right])
        for integers in (roots, size, partner):
            _close_up(integers, left, right, count)
        for floats in (joint, best):
            _close_up(floats, left, right, count)
        last = count - 2
        roots[last], size[last], joint[last] = n + step, new_size, new_joint
        best[last], partner[last] = np.inf, -1
        step += 1
    return log_likelihoods


@kernel
def _best_older(
    roots: Ints, size: Ints, joint: Floats, log_prior: Floats, scores: Floats, right: int
) -> tuple[float, int]:
    """The highest log odds of the root at `right` with an older one, and the first to reach them."""
    best, partner = -np.inf, -1
    own_size, own_joint = size[right], joint[right]
    for i in range(right):
        log_odds = log_prior[np.uint64(own_size + size[i])] + scores[i] - (joint[i] + own_joint)
        if log_odds > best:
            best, partner = log_odds, roots[i]
    return best, partner


@kernel
def _leader(best: Floats, partner: Ints, count: int) -> int:
    """Position of the highest odds; among equals, that of the smallest partner, then the first."""
    leader, top = count - 1, best[count - 1]
    if top == np.inf:
        return leader
    for i in range(count - 2, 0, -1):
        if best[i] >= top and (best[i] > top or partner[i] <= partner[leader]):
            leader, top = i, best[i]
    return leader


@kernel
def _position(roots: Ints, count: int, node: int) -> int:
    """Where `node` is among the first `count` roots, or -1."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if roots[middle] < node:
            low = middle + 1
        else:
            high = middle
    return low if low < count and roots[low] == node else -1


@kernel
def _close_up(values: Any, first: int, second: int, count: int) -> None:
    """Remove two entries, keeping the order of the rest."""
    between, after = values[first:second], values[second - 1 : count]
    for i in range(len(between) - 1):  # loops from zero have no negative indices, so they vectorise
        between[i] = between[i + 1]
    for i in range(len(after) - 2):
        after[i] = after[i + 2]
