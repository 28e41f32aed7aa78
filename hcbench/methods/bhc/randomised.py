"""Randomised BHC: split the rows by the top of a small sample's tree, and go on with each side."""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.bhc.merging import Fit, Model, assess, log_prior_weights, recursion

_LOPSIDED = 1 / 8


def randomised_fit(model: Model, alpha: float, sample_size: int, seed: int) -> Fit:
    """Build a tree from the top down, exactly only within sets of at most `sample_size` rows."""
    n, rng = model.n, np.random.default_rng(seed)
    log_prior = log_prior_weights(n, alpha)
    pairs = np.empty((n - 1, 2), np.int64)

    # A set of m rows fills the m - 1 steps from `first` on, its root last.
    pending = [(np.arange(n), 0)]
    while pending:
        rows, first = pending.pop()
        if len(rows) <= sample_size:
            exact, _ = model.agglomerate(rows, log_prior)
            pairs[first : first + len(exact)] = np.where(exact < n, exact, exact + first)
            continue
        drawn = np.zeros(len(rows), bool)
        drawn[rng.choice(len(rows), sample_size, replace=False)] = True
        goes_left = _route(model, rows, drawn, log_prior)
        roots = []
        for side in (rows[goes_left], rows[~goes_left]):
            if len(side) > 1:
                pending.append((side, first))
                first += len(side) - 1
            roots.append(n + first - 1 if len(side) > 1 else side[0])
        pairs[first] = sorted(roots)
    return assess(model, pairs, model.replay(pairs), alpha)


def _route(model: Model, rows: Ints, drawn: Bools, log_prior: Floats) -> Bools:
    """Which rows belong with the left child of the root of the drawn rows' tree."""
    sample, others = rows[drawn], rows[~drawn]
    pairs, log_likelihoods = model.agglomerate(sample, log_prior)
    nodes = np.concatenate([sample, model.n + np.arange(len(pairs))])
    local = np.searchsorted(nodes, pairs)
    log_odds, size, _, weight = recursion(local, log_likelihoods, log_prior)
    alone = np.concatenate([np.zeros(len(sample)), log_likelihoods])
    # A side's prior times its predictive density of the row. The odds of merging with the side, which
    # the R package compares, would send every row away from a side that holds two clusters.
    left, right = (
        log_prior[size[child]] - weight[child] + model.score(nodes[child], others) - alone[child]
        for child in local[-1]
    )
    goes_left = np.empty(len(rows), bool)
    goes_left[~drawn] = left > right
    goes_left[drawn] = _under_left_child(local)[: len(sample)]
    if log_odds[-1] >= 0 and not _LOPSIDED <= goes_left.mean() <= 1 - _LOPSIDED:
        # The tree of a single cluster is a chain. Peeling it a row at a time would cost more than
        # exact BHC, so it is halved, and the rows that fit worst stay together.
        worst_first = np.argsort(model.score(nodes[-1], others), kind="stable")
        goes_left[:] = True
        goes_left[np.flatnonzero(~drawn)[worst_first[: len(rows) // 2]]] = False
    return goes_left


@kernel
def _under_left_child(pairs: Ints) -> Bools:
    n = len(pairs) + 1
    under = np.zeros(2 * n - 1, np.bool_)
    under[pairs[-1, 0]] = True
    for step in range(n - 3, -1, -1):
        under[pairs[step, 0]] = under[pairs[step, 1]] = under[n + step]
    return under
