"""The inputs of the speed cases, at any size. Making them is never timed."""

import numpy as np
import pandas as pd

import hcbench as hc
from hcbench import datasets
from hcbench.core.distances import prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.datasets.prepare import impute
from hcbench.study.speed.case import Inputs


def _sample(total: int, n: int) -> Ints:
    return np.sort(np.random.default_rng(0).permutation(total)[:n])


def _exact_tree(X: Floats) -> Tree:
    tree = hc.linkage(X).tree
    assert tree is not None
    return tree


def _chain(n: int, seed: int) -> Tree:
    """The deepest tree there is: each merge adds one leaf."""
    order = np.random.default_rng(seed).permutation(n)
    return Tree.from_edges(n, order[:-1], order[1:], np.arange(1.0, n))


def real(n: int, name: str) -> Inputs:
    """A random ``n`` of a real data set's rows."""
    X = datasets.load(name).X
    return {"X": X[_sample(len(X), n)]}


def gaussians(n: int, dimensions: int, ratio: float = 1.0) -> Inputs:
    data = datasets.load("gaussians", n_points=n, dimensions=dimensions, ratio=ratio)
    return {"X": data.X, "truth": data.labels, "k": data.n_clusters}


def tree_of(n: int, name: str, with_distances: bool) -> Inputs:
    inputs = real(n, name)
    inputs["tree"] = _exact_tree(inputs["X"])
    if with_distances:
        inputs["distances"] = prepare(inputs["X"], "correlation").condensed()
        inputs["Z"] = inputs["tree"].to_linkage()
    return inputs


def levels(n: int) -> Inputs:
    """Gasch's genes in 31 conditions, each cut into thirds; and the yardstick's noise."""
    X = np.asarray(impute(real(n, "gasch_full")["X"]))[:, :31]
    ranks = X.argsort(axis=1, kind="stable").argsort(axis=1)
    noise = np.random.default_rng(0).standard_normal((round(4000 * min(n / 880, 1)), 79))
    return {"levels": ranks * 3 // 31, "noise": noise}


def sampled_distances(n_distances: int) -> Inputs:
    """HSMM for 200,000 distances or more, and a part of it for the few of a quick run."""
    inputs = real(16_725 if n_distances >= 200_000 else 600, "hsmm")
    return {**inputs, "n_distances": n_distances}


def distance_matrix(n: int) -> Inputs:
    X = np.asarray(impute(real(n, "gasch_full")["X"]))
    return {"distances": prepare(X, "squared_correlation").square(), "k": 50}


def tree_pairs(n: int) -> Inputs:
    inputs = gaussians(n, 30)
    X = inputs["X"]
    return {**inputs, "bushy": (_exact_tree(X), _exact_tree(X[:, 3:])), "chain": (_chain(n, 0), _chain(n, 1))}


def annotated(n: int) -> Inputs:
    data = datasets.load("gasch")
    assert data.gene_sets is not None
    rows = _sample(len(data.X), n)
    gene_sets = data.gene_sets.align([data.row_names[row] for row in rows])
    X = np.asarray(impute(data.X[rows]))  # SciPy takes no gaps
    return {"X": X, "gene_sets": gene_sets, "bushy": _exact_tree(X), "chain": _chain(len(X), 0)}


def regulons(n: int) -> Inputs:
    data = datasets.load("ecoli_precise")
    assert data.modules is not None
    rows = _sample(len(data.X), n)
    return {"X": data.X[rows], "modules": data.modules.align([data.row_names[row] for row in rows])}


def small_file(n: int) -> Inputs:
    data = datasets.load("gaussians", n_points=n, dimensions=20)
    frame = pd.DataFrame(data.X, pd.Index(data.row_names, name="gene"), data.column_names)
    return {"text": frame.to_csv(sep="\t", float_format="%.3f")}
