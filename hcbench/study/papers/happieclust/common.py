"""Settings and small steps that the chapter's experiments share."""

import numpy as np

from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.datasets.prepare import impute
from hcbench.methods.happieclust import happieclust
from hcbench.study.papers.base import Context

# Our data sets are smaller than the paper's, so its settings carry over as shares of all pairs.
#: 10^6 distances of the 15,521 genes of Shyamsundar05.
MEDIUM_SHARE = 0.008
#: 10^7 distances of the 22,283 probes of Lukk08.
LARGE_SHARE = 0.04


def matrix(ctx: Context, name: str) -> Floats:
    """A real data set without gaps; a sample of its rows in a quick run."""
    X = np.asarray(impute(ctx.load(name).X))
    return X if ctx.full else X[rows_of_quick_run(len(X))]


def rows_of_quick_run(n: int) -> slice:
    return slice(0, n, max(n // 500, 1))


def share_of_pairs(X: Floats, share: float) -> int:
    return round(share * len(X) * (len(X) - 1) / 2)


def tree_of(result: Clustering) -> Tree:
    assert result.tree is not None
    return result.tree


def random_tree(X: Floats, seed: int) -> Tree:
    """With no distance known, every merge joins two random clusters."""
    return tree_of(happieclust(X, n_distances=0, seed=seed))
