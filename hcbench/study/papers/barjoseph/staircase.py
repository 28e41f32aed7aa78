"""The 30-gene experiment, over many draws and with more noise and gaps than the paper's."""

from typing import Any

import numpy as np
import pandas as pd

from hcbench.methods.kary import kary
from hcbench.methods.ordering import order_leaves
from hcbench.metrics import neighbour_recovery
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import tree_of

PAPER_LEVEL = "6 genes lose 6 points"
# Two longer gaps could cover half a cycle, and leave a pair without a correlation.
LEVELS: dict[str, dict[str, Any]] = {
    PAPER_LEVEL: {},
    "15 genes lose 7": {"gap_genes": 15, "gap_length": 7},
    "all genes lose 7": {"gap_genes": 30, "gap_length": 7},
    "6 lose 6, noise 0.3": {"noise": 0.3},
    "6 lose 6, noise 0.6": {"noise": 0.6},
    "6 lose 6, noise 1": {"noise": 1.0},
}
UNORDERED, BINARY, FOUR, FIXED, EIGHT = "binary, unordered", "binary", "4-ary", "4-ary, fixed k", "8-ary"
_TREES: dict[str, dict[str, Any]] = {
    BINARY: {"k": 2},
    FOUR: {"k": 4},
    FIXED: {"k": 4, "alpha": None},
    EIGHT: {"k": 8},
}


def recovery(ctx: Context) -> dict[str, pd.DataFrame]:
    """The share of true neighbours in each order, and the first draw in each order for the heat maps."""
    scores, pictures = [], []
    for level, params in LEVELS.items():
        for seed in range(100 if ctx.full else 2):
            data = ctx.load("staircase", seed=seed, **params)
            assert data.true_order is not None
            trees = {name: tree_of(kary(data.X, seed=seed, **options)) for name, options in _TREES.items()}
            orders = {}
            for name, tree in trees.items():
                if name == BINARY:
                    orders[UNORDERED] = tree.leaves()
                orders[name] = order_leaves(tree, data.X).leaves()
            shares = {
                name: neighbour_recovery(order, data.true_order, cyclic=True)
                for name, order in orders.items()
            }
            scores.append({"level": level, "seed": seed, **shares})
            if level == PAPER_LEVEL and seed == 0:
                for name, order in {"as generated": np.asarray(data.true_order), **orders}.items():
                    picture = pd.DataFrame(data.X[order], columns=list(data.column_names))
                    pictures.append(picture.assign(order=name))
    return {"staircase": pd.DataFrame(scores), "staircase_pictures": pd.concat(pictures, ignore_index=True)}
