"""Settings and small steps that the chapter's experiments share."""

import numpy as np

from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.datasets.prepare import impute
from hcbench.methods.happieclust import happieclust
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import tree_of

# The paper's numbers of distances, as shares of all pairs and as distances a gene.
#: 10^6 distances of the 15,521 genes of Shyamsundar05.
MEDIUM_SHARE, MEDIUM_A_GENE = 0.008, 64
#: 10^7 distances of the same.
MOST_SHARE, MOST_A_GENE = 0.08, 644
#: 10^7 distances of the 22,283 probes of Lukk08.
LARGE_SHARE, LARGE_A_GENE = 0.04, 449
#: The two ways to carry a number of distances over to data with fewer genes.
PER_GENE, SHARE = "distances a gene", "share of all pairs"


def matrix(ctx: Context, name: str) -> Floats:
    """A real data set without gaps; a sample of its rows in a quick run."""
    X = np.asarray(impute(ctx.load(name).X))
    return X if ctx.full else X[rows_of_quick_run(len(X))]


def rows_of_quick_run(n: int) -> slice:
    return slice(0, n, max(n // 500, 1))


def share_of_pairs(X: Floats, share: float) -> int:
    return round(share * len(X) * (len(X) - 1) / 2)


def readings(X: Floats, a_gene: int, share: float) -> dict[str, int]:
    """One of the paper's numbers of distances, carried over to X in both ways."""
    return {PER_GENE: min(a_gene * len(X), share_of_pairs(X, 1)), SHARE: share_of_pairs(X, share)}


def random_tree(X: Floats, seed: int) -> Tree:
    """With no distance known, every merge joins two random clusters."""
    return tree_of(happieclust(X, n_distances=0, seed=seed))
