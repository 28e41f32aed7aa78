"""Experiments on Eisen's yeast genes and Golub's leukaemia samples."""

import numpy as np
import pandas as pd

from hcbench.core.tree import Tree
from hcbench.datasets.prepare import impute
from hcbench.methods.linkage import linkage
from hcbench.methods.ordering import order_leaves
from hcbench.methods.tsplit import supervised_tsplit, tsplit
from hcbench.metrics import order_cost
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import tree_of
from hcbench.study.papers.tsplit.settings import AVERAGE, TSPLIT

BANDS = 250


def _merges(tree: Tree) -> pd.DataFrame:
    return pd.DataFrame(tree.to_linkage(), columns=["left", "right", "height", "size"])


def depth(ctx: Context) -> dict[str, pd.DataFrame]:
    """Figure 11, on random sets of 99 genes."""
    X = impute(ctx.load("eisen").X)
    rows, drawn = [], []
    for seed in range(30 if ctx.full else 2):
        genes = X[np.random.default_rng(seed).choice(len(X), 99, replace=False)]
        trees = {TSPLIT: tree_of(tsplit(genes)), AVERAGE: tree_of(linkage(genes, "average", "euclidean"))}
        for method, tree in trees.items():
            rows.append((seed, method, tree.depths.max(), tree.depths[:99].mean()))
            if seed == 0:
                drawn.append(_merges(tree).assign(method=method))
    return {
        "depth": pd.DataFrame(rows, columns=["seed", "method", "depth", "mean_depth"]),
        "small_trees": pd.concat(drawn, ignore_index=True),
    }


def yeast(ctx: Context) -> dict[str, pd.DataFrame]:
    """Figures 13 and 14: both trees, the mean profiles of small subtrees, and the first splits."""
    data = ctx.load("eisen")
    X = impute(data.X if ctx.full else data.X[:300])
    result = tsplit(X)
    tree, info = tree_of(result), result.info
    bands = tree.cut(BANDS)
    orders = {
        "TSplit": tree.leaves(),
        "optimal": order_leaves(tree, X, metric="euclidean").leaves(),
        "random": np.random.default_rng(0).permutation(len(X)),
    }
    splits = pd.DataFrame({name: info[f"split_{name}"][:7] for name in ("depths", "sizes", "n_features")})
    splits["leading"] = [
        ", ".join(data.column_names[column] for column in columns[:3] if column >= 0)
        for columns in info["split_features"][:7]
    ]
    return {
        "gene_tree": _merges(tree),
        "array_tree": _merges(tree_of(tsplit(X.T))),
        "bands": pd.DataFrame(X, columns=data.column_names).groupby(bands).mean().round(1),
        "order": pd.DataFrame(
            [(name, order_cost(order, X, metric="euclidean")) for name, order in orders.items()],
            columns=["order", "cost"],
        ),
        "first_splits": splits,
    }


def supervised(ctx: Context) -> dict[str, pd.DataFrame]:
    """Section 6.3 on Golub's samples: the published training set, and random sets of 54 like the paper's."""
    data = ctx.load("golub_raw")
    n = len(data.X)
    training = [("Golub's 38", 0, data.extra["train"])]
    for seed in range(10 if ctx.full else 1):
        training.append(("54 at random", seed, np.random.default_rng(seed).permutation(n) < 54))
    tasks = {"ALL, AML": np.asarray(data.labels), "ALL-B, ALL-T, AML": data.extra["lineage"]}
    rows = []
    for name, seed, train in training:
        for task, classes in tasks.items():
            for projection in ("feature", "pca"):
                model = supervised_tsplit(data.X[train], classes[train], projection=projection)
                right = model.predict(data.X) == classes
                genes = {gene for test in model.tests for gene in test.features}
                rows.append(
                    {
                        "training": name,
                        "seed": seed,
                        "classes": task,
                        "projection": projection,
                        "splits": len(model.tests),
                        "genes": len(genes),
                        "training_accuracy": right[train].mean(),
                        "test_accuracy": right[~train].mean(),
                    }
                )
    return {"supervised": pd.DataFrame(rows)}
