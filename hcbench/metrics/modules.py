"""Absolute scores for modules of genes, which may overlap and may leave genes out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hcbench.core.checks import check_int
from hcbench.core.types import Ints
from hcbench.metrics.enrichment import adjust, check_share
from hcbench.metrics.hypergeometric import log10_tail
from hcbench.metrics.labels import encode

if TYPE_CHECKING:
    from hcbench.core.genesets import GeneSets

#: A label for each row, with -1 for none; or the row indices of each module.
Found = ArrayLike | Sequence[ArrayLike]


def module_score(found: Found, known: GeneSets, *, min_size: int = 5) -> float:
    """The harmonic mean of recovery and relevance (Saelens et al. 2018).

    Recovery is the mean, over the known modules, of the best Jaccard index with a found one.
    Relevance is the same, seen from the found modules. Neither is divided by its value by chance.

    Parameters
    ----------
    found : array-like of shape (n,), or list of arrays
        Each gene's module, with -1 for none; or the row indices of each module.
    known : GeneSets
        Aligned with the rows.
    min_size : int
        Found modules are cut down to the genes that are in some known module, and dropped if fewer
        than this remain.

    Returns
    -------
    float
        In [0, 1]; 0 if no found module remains, and NaN if none is known.
    """
    check_int("min_size", min_size, 1)
    truth = known.membership[known.sizes > 0].astype(np.int64)
    modules = _membership(found, len(known.genes))
    if not truth.shape[0]:
        return math.nan
    sizes = modules[:, np.unique(truth.indices)].sum(axis=1)
    modules, sizes = modules[sizes >= min_size], sizes[sizes >= min_size]
    if not len(sizes):
        return 0.0
    shared = (modules @ truth.T).toarray()
    jaccard = shared / (sizes[:, None] + truth.sum(axis=1) - shared)
    recovery, relevance = jaccard.max(axis=0).mean(), jaccard.max(axis=1).mean()
    return float(2 * recovery * relevance / (recovery + relevance))


def module_coverage(found: Found, n_rows: int) -> float:
    """The share of the rows that are in some module. `found` is as for `module_score`."""
    return len(np.unique(_membership(found, check_int("n_rows", n_rows, 1)).indices)) / n_rows


def enriched_terms(
    found: Found,
    gene_sets: GeneSets,
    seed: int = 0,
    *,
    alpha: float = 0.05,
    min_term_size: int = 5,
    max_term_size: int = 500,
    n_shuffles: int = 5,
) -> float:
    """The share of terms that are enriched in some cluster, less that share for shuffled clusters.

    The test is that of `cluster_enrichment`: hypergeometric, with Benjamini and Hochberg's correction
    over all clusters times terms. A shuffle keeps the clusters' sizes and their overlaps.

    Parameters
    ----------
    found
        As for `module_score`.
    gene_sets : GeneSets
        Aligned with the rows.
    min_term_size, max_term_size : int
        Only terms with this many of the genes count.

    Returns
    -------
    float
        At most 1, and near 0 by chance; NaN if no term counts.
    """
    check_share("alpha", alpha)
    check_int("n_shuffles", n_shuffles, 1)
    check_int("max_term_size", max_term_size, check_int("min_term_size", min_term_size, 1))
    n = len(gene_sets.genes)
    clusters = _membership(found, n)
    tested = (gene_sets.sizes >= min_term_size) & (gene_sets.sizes <= max_term_size)
    if not tested.any():
        return math.nan
    terms_of_gene = gene_sets.membership[tested].T.tocsr().astype(np.int64)
    cluster_sizes, term_sizes = np.diff(clusters.indptr), gene_sets.sizes[tested]

    def share(terms: sparse.csr_array) -> float:
        shared = (clusters @ terms).tocoo()
        log10_p = log10_tail(shared.data, cluster_sizes[shared.row], term_sizes[shared.col], n)
        adjusted = adjust(log10_p, len(cluster_sizes) * len(term_sizes), "benjamini_hochberg")
        return len(np.unique(shared.col[adjusted <= math.log10(alpha)])) / len(term_sizes)

    rng = np.random.default_rng(seed).spawn(1)[0]  # or it could undo a shuffle made with the same seed
    by_chance = np.mean([share(terms_of_gene[rng.permutation(n)]) for _ in range(n_shuffles)])
    return float(share(terms_of_gene) - by_chance)


def _membership(found: Found, n: int) -> sparse.csr_array:
    """Modules x rows, with 1 for a member. Empty modules are left out."""
    if isinstance(found, list | tuple) and all(np.ndim(rows) == 1 for rows in found):
        members = [np.unique(rows) for rows in found if len(rows)]
        if any(rows.dtype.kind not in "iu" or rows[0] < 0 or rows[-1] >= n for rows in members):
            raise ValueError(f"each module must list row indices from 0 to {n - 1}")
        module_of: Ints = np.repeat(np.arange(len(members)), [len(rows) for rows in members])
        row_of = np.concatenate([np.empty(0, np.int64), *members], dtype=np.int64)
    else:
        labels = encode(np.asarray(found, dtype=object), "found", n=n, noise=-1)
        row_of = np.flatnonzero(labels >= 0)
        module_of = labels[row_of]
    shape = (module_of.max(initial=-1) + 1, n)
    return sparse.csr_array((np.ones(len(row_of), np.int64), (module_of, row_of)), shape=shape)
