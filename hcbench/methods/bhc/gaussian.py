"""Gaussian clusters with conjugate priors: independent features, or a full covariance matrix.

On standardised features the prior at scale s is Normal-inverse-Wishart with mean 0, kappa = s,
Psi = 2 s I and nu = p + 3. Independent features are d such models with p = 1; otherwise p = d.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import multigammaln

from hcbench.core.interrupts import Flag, checkpoint, stoppable
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.parallel import spans
from hcbench.core.types import Floats, Ints
from hcbench.methods.bhc import merging


class _State(NamedTuple):
    """Sufficient statistics by node."""

    scale: float
    degrees: float
    size_terms: Floats  # all of the log likelihood that depends only on the size
    sizes: Ints
    means: Floats
    scatter: Floats  # node x d x 1 for independent features, or node x d x d (lower triangle)
    apart: Floats  # log likelihood of the members, each by itself


class Gaussian:
    """A `merging.Model` of continuous data whose columns all vary."""

    def __init__(self, X: Floats, scale: float, *, full: bool) -> None:
        n, d = X.shape
        p = d if full else 1
        require_memory(
            16 * n * d * (p + 1),
            f"Gaussian BHC of {n} x {d} values",
            "Pass model='gaussian'" if full else "Use fewer features",
        )
        largest = np.abs(X).max(axis=0)  # dividing by it first keeps the squares finite
        unit = X / largest
        spread = unit.std(axis=0)
        means = np.zeros((2 * n - 1, d))
        means[:n] = (unit - unit.mean(axis=0)) / spread

        degrees, size = p + 3.0, np.arange(n + 1.0)
        size_terms = (
            d // p * (multigammaln((degrees + size) / 2, p) - multigammaln(degrees / 2, p))
            + d * degrees / 2 * math.log(2 * scale)
            + d / 2 * (np.log(scale / (scale + size)) - size * math.log(math.pi))
        )
        # For one row Psi is 2 s I plus a matrix of rank one, whose determinant is known.
        stretch = (means[:n] ** 2).reshape(n, -1, p).sum(axis=2) / (2 * (scale + 1))
        log_det = d * math.log(2 * scale) + np.log1p(stretch).sum(axis=1)
        apart = np.zeros(2 * n - 1)
        apart[:n] = size_terms[1] - (degrees + 1) / 2 * log_det

        self.n, self._steps = n, d * p * p  # of one score
        self._batch = 2**27 // self._steps + 1
        log_units = np.sum(np.log(largest) + np.log(spread))
        self.log_likelihood_apart = float(apart.sum() - n * log_units)
        sizes, scatter = np.ones(2 * n - 1, np.int64), np.zeros((2 * n - 1, d, p))
        self._state = _State(float(scale), degrees, size_terms, sizes, means, scatter, apart)

    def agglomerate(self, rows: Ints, log_prior: Floats) -> tuple[Ints, Floats]:
        pairs, steps = np.empty((len(rows) - 1, 2), np.int64), len(rows) ** 2 * self._steps
        arguments = self._state, self.n, self._batch, rows, log_prior, pairs
        return pairs, stoppable(_agglomerate, *arguments, steps=steps)

    def replay(self, pairs: Ints) -> Floats:
        return stoppable(_replay, self._state, pairs, steps=self.n * self._steps)

    def score(self, node: int, partners: Ints) -> Floats:
        scores = np.empty(len(partners))
        for start, stop in spans(len(partners), self._batch):
            checkpoint()
            _score(self._state, node, partners[start:stop], scores[start:])
        return scores


@kernel(reassociate=True)
def _eliminate(psi: Floats, pivots: Floats) -> None:
    """Factor a lower triangle as L D L' in place. The determinant is the product of the pivots."""
    for i in range(len(psi)):
        for j in range(i + 1):
            value = psi[i, j]
            for k in range(j):
                value -= psi[i, k] * psi[j, k] * pivots[k]
            if j < i:
                psi[i, j] = value / pivots[j]
            else:
                pivots[i] = value


@kernel
def _score(state: _State, node: int, partners: Ints, out: Floats) -> None:
    means, scatter, scale = state.means, state.scatter, state.scale
    _, d, p = scatter.shape
    gap, mean, pivots, psi = np.empty(d), np.empty(d), np.empty(d), np.empty((p, p))
    for i in range(len(partners)):
        other = partners[i]
        size = state.sizes[node] + state.sizes[other]
        share = state.sizes[other] / size
        between, shrink = state.sizes[node] * share, scale * size / (scale + size)
        for j in range(d):
            gap[j] = means[other, j] - means[node, j]
            mean[j] = means[node, j] + share * gap[j]
        if p == 1:
            for j in range(d):
                within = scatter[node, j, 0] + scatter[other, j, 0]
                pivots[j] = 2 * scale + within + between * gap[j] ** 2 + shrink * mean[j] ** 2
        else:
            for j in range(d):
                for k in range(j + 1):
                    within = scatter[node, j, k] + scatter[other, j, k]
                    psi[j, k] = within + between * gap[j] * gap[k] + shrink * mean[j] * mean[k]
                psi[j, j] += 2 * scale
            _eliminate(psi, pivots)

        log_det, product = 0.0, 1.0
        for j in range(d):  # one logarithm for many pivots, taken before the product can overflow
            product *= pivots[j]
            if not 1e-150 < product < 1e150:
                log_det, product = log_det + math.log(product), 1.0
        log_det += math.log(product)
        together = state.size_terms[size] - (state.degrees + size) / 2 * log_det
        out[i] = together - (state.apart[node] + state.apart[other])


@kernel
def _join(state: _State, a: int, b: int, node: int) -> float:
    means, scatter = state.means, state.scatter
    _, d, p = scatter.shape
    state.sizes[node] = state.sizes[a] + state.sizes[b]
    state.apart[node] = state.apart[a] + state.apart[b]
    share = state.sizes[b] / state.sizes[node]
    for j in range(d):
        gap = means[b, j] - means[a, j]
        means[node, j] = means[a, j] + share * gap
        for k in range(min(j + 1, p)):
            square = gap * (gap if p == 1 else means[b, k] - means[a, k])
            within = scatter[a, j, k] + scatter[b, j, k]
            scatter[node, j, k] = within + state.sizes[a] * share * square
    log_likelihood = np.empty(1)
    _score(state, b, np.full(1, a), log_likelihood)
    return log_likelihood[0]


@kernel
def _agglomerate(
    state: _State, n: int, batch: int, rows: Ints, log_prior: Floats, pairs: Ints, stop: Flag
) -> Floats:
    return merging.agglomerate(state, _score, _join, n, batch, rows, log_prior, pairs, stop)


@kernel
def _replay(state: _State, pairs: Ints, stop: Flag) -> Floats:
    return merging.replay(state, _join, pairs, stop)
