"""The inputs of the speed cases, at any size. Making them is never timed."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import hcbench as hc
from hcbench import datasets
from hcbench.core.distances import prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.datasets.prepare import impute
from hcbench.study.speed.case import Inputs

# Like 10x Genomics' 2,700 blood cells.
_GENES, _MOLECULES, _CELL_TYPES = 32_738, 2_400, 9


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """A folder that lasts as long as this process."""
    return tempfile.TemporaryDirectory()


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


def with_gaps(n: int, dimensions: int) -> Inputs:
    X = gaussians(n, dimensions)["X"]
    return {"X": np.where(np.random.default_rng(0).random(X.shape) < 0.05, np.nan, X)}


def tree_of(n: int, name: str, with_distances: bool) -> Inputs:
    inputs = real(n, name)
    inputs["tree"] = _exact_tree(inputs["X"])
    if with_distances:
        inputs["distances"] = prepare(inputs["X"], "correlation").condensed()
        inputs["Z"] = inputs["tree"].to_linkage()
    return inputs


def levels(n: int) -> Inputs:
    """Gasch's genes in 31 conditions, each cut into thirds."""
    X = np.asarray(impute(real(n, "gasch_full")["X"]))[:, :31]
    ranks = X.argsort(axis=1, kind="stable").argsort(axis=1)
    return {"levels": ranks * 3 // 31}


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
    X = np.asarray(impute(data.X[rows]))
    return {"gene_sets": gene_sets, "bushy": _exact_tree(X), "chain": _chain(len(X), 0)}


def regulons(n: int) -> Inputs:
    data = datasets.load("ecoli_precise")
    assert data.modules is not None
    rows = _sample(len(data.X), n)
    return {"X": data.X[rows], "modules": data.modules.align([data.row_names[row] for row in rows])}


def _frame(n: int, columns: int) -> pd.DataFrame:
    data = datasets.load("gaussians", n_points=n, dimensions=columns)
    return pd.DataFrame(data.X, pd.Index(data.row_names, name="gene"), data.column_names)


def small_file(n: int, columns: int) -> Inputs:
    _frame(n, columns).to_csv(path := Path(_scratch().name, "matrix.tsv"), sep="\t", float_format="%.3f")
    return {"path": path}


def long_file(n: int, columns: int) -> Inputs:
    """Values with four decimals, 1% of them missing. Rows repeat, which is quick and helps no reader."""
    random = np.random.default_rng(0)
    values = random.normal(8, 2, (min(n, 500), columns)).round(4).astype(str)
    lines = ["\t".join(row) for row in np.where(random.random(values.shape) < 0.01, "", values)]
    with (path := Path(_scratch().name, "matrix.tsv")).open("w") as out:
        out.write("\t".join(["gene", *(f"s{j}" for j in range(columns))]) + "\n")
        out.writelines(f"g{i}\t{lines[i % len(lines)]}\n" for i in range(n))
    return {"path": path}


def cells_file(n: int) -> Inputs:
    """Sparse counts of cells of several types, in anndata's format."""
    try:
        import h5py
    except ImportError:
        raise datasets.Unavailable("h5py is not installed") from None

    random = np.random.default_rng(0)
    types = random.integers(_CELL_TYPES, size=n)
    levels = random.lognormal(0, 2.8, _GENES) * random.lognormal(0, 0.7, (_CELL_TYPES, _GENES))
    genes = np.empty((n, _MOLECULES), np.int32)
    for kind, level in enumerate(levels):
        genes[types == kind] = random.choice(_GENES, genes[types == kind].shape, p=level / level.sum())
    starts = np.arange(n + 1) * _MOLECULES
    counts = sparse.csr_array((np.ones(genes.size, np.float32), genes.ravel(), starts), (n, _GENES))
    counts.sum_duplicates()
    with h5py.File(path := Path(_scratch().name, "cells.h5ad"), "w") as file:
        file.update({f"X/{part}": getattr(counts, part) for part in ("data", "indices", "indptr")})
        file["X"].attrs.update({"encoding-type": "csr_matrix", "shape": counts.shape})
        file["obs/id"], file["var/id"] = [f"c{i}" for i in range(n)], [f"g{i}" for i in range(_GENES)]
        file["obs"].attrs["_index"] = file["var"].attrs["_index"] = "id"
    return {"path": path, "types": types, "top": min(n, 2000)}


def clustered(n: int) -> Inputs:
    """A tree, cut into the same number of clusters at any size."""
    frame = _frame(n, 200)
    tree = _exact_tree(frame.to_numpy())
    return {"frame": frame, "tree": tree, "labels": tree.cut(12), "folder": Path(_scratch().name)}
