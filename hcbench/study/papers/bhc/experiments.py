"""The galactose comparison, genes and conditions of a stress compendium, and the cost of a tree."""

from typing import Any

import numpy as np
import pandas as pd

from hcbench import metrics
from hcbench.core.clustering import Clustering
from hcbench.core.parallel import use_threads
from hcbench.core.types import Floats, Ints
from hcbench.datasets import Dataset
from hcbench.datasets.prepare import impute
from hcbench.methods.bhc import bhc
from hcbench.methods.linkage import linkage
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import tree_of
from hcbench.study.runner.clock import timed

BHC, AVERAGE, COMPLETE = "BHC", "average linkage", "complete linkage"

#: How the names of the arrays of each time course begin.
_STRESSES = {
    "heat": "Heat.Shock",
    "peroxide": "constant.0.32.mM.H2O2",
    "menadione": "X1.mM.Menadione",
    "DTT": "X2.5mM.DTT",
    "diamide": "X1.5.mM.diamide",
    "sorbitol": "X1M.sorbitol",
    "hypo-osmotic": "Hypo.osmotic",
    "starvation": "aa.starv",
}


def _n_clusters(result: Any) -> int:
    return int(result.labels.max()) + 1


def _rival(X: Floats, k: int, method: str = "complete", metric: str = "cosine") -> Clustering:
    """By default the paper's rival on Arabidopsis; cosine is its uncentred correlation."""
    tree = tree_of(linkage(X, method, metric))
    return Clustering(tree, tree.cut(k=k))


def _merges(result: Any) -> pd.DataFrame:
    left, right = result.tree.children.reshape(-1, 2).T
    merges = {"left": left, "right": right, "height": result.tree.heights}
    return pd.DataFrame(merges | {"probability": result.info["merge_probability"]})


def _search(result: Clustering, **keys: Any) -> list[dict[str, Any]]:
    tried = result.info["quantile_search"]
    return [keys | {"quantile": q, "log_density": value - max(tried.values())} for q, value in tried.items()]


def _enriched(labels: Any, gene_sets: Any) -> pd.DataFrame:
    return metrics.cluster_enrichment(labels, gene_sets, correction="bonferroni", alpha=0.05)


def galactose(ctx: Context) -> dict[str, pd.DataFrame]:
    data = ctx.load("galactose")
    X, truth = data.X, np.asarray(data.labels)
    found: Any = bhc(X)
    runs: list[tuple[str, int, Any]] = [
        (BHC, 0, found),
        (AVERAGE, 0, _rival(X, 4, "average", "correlation")),
        (COMPLETE, 0, _rival(X, 4)),
        ("BHC, Gaussian", 0, bhc(X, model="gaussian")),
        ("BHC, Gaussian with covariance", 0, bhc(X, model="gaussian_full", scale=None if ctx.full else 1)),
    ]
    for seed in range(10 if ctx.full else 1):
        runs.append(("BHC, randomised, samples of 50", seed, bhc(X, sample_size=50, seed=seed)))
    scores = [
        {
            "method": method,
            "seed": seed,
            "clusters": _n_clusters(result),
            "adjusted_rand": metrics.adjusted_rand(truth, result.labels),
            "purity": metrics.dendrogram_purity(result.tree, truth, weighting="leaves"),
        }
        for method, seed, result in runs
    ]
    terms = _enriched(found.labels, data.gene_sets).sort_values(["cluster", "log10_p"], kind="stable")
    return {
        "galactose_scores": pd.DataFrame(scores),
        "galactose_merges": _merges(found),
        "galactose_leaves": pd.DataFrame(
            {"cluster": found.labels, "kind": np.array(data.extra["classes"])[truth]}
        ),
        "galactose_terms": terms.groupby("cluster").head(3).drop(columns="genes"),
        "galactose_search": pd.DataFrame(_search(found)),
    }


def _stress_matrix(data: Dataset) -> tuple[Floats, Ints, list[str]]:
    """The second to fifth array of each course, on the genes that lack at most two, most variable first."""
    columns = [
        column
        for start in _STRESSES.values()
        for column in [i for i, name in enumerate(data.column_names) if name.startswith(start)][1:5]
    ]
    X = data.X[:, columns]
    genes = np.flatnonzero(np.isnan(X).sum(axis=1) <= 2)
    genes = genes[np.argsort(-np.nanvar(X[genes], axis=1), kind="stable")]
    return impute(X[genes]), genes, np.repeat(list(_STRESSES), 4).tolist()


def _against_rival(found: Any, rival: Any) -> dict[str, Any]:
    return {
        "clusters": _n_clusters(found),
        "quantile": found.info["quantile"],
        "adjusted_rand": metrics.adjusted_rand(found.labels, rival.labels),
        "disparity": metrics.leaf_disparity(found.tree, rival.tree).mean(),
    }


def _biology(found: Any, rival: Any, gene_sets: Any) -> dict[str, Any]:
    ours, theirs = (set(_enriched(result.labels, gene_sets).term) for result in (found, rival))
    # With terms inherited from descendants, any two genes would share a root and BHI would be 1.
    specific = gene_sets.select(gene_sets.sizes <= 0.05 * gene_sets.n_annotated)
    return {
        "bhi": metrics.bhi(found.labels, specific),
        "rival_bhi": metrics.bhi(rival.labels, specific),
        "terms_only_bhc": len(ours - theirs),
        "terms_only_rival": len(theirs - ours),
        "terms_both": len(ours & theirs),
    }


def stress(ctx: Context) -> dict[str, pd.DataFrame]:
    """The paper's Arabidopsis analysis, on yeast. The rival is cut into as many clusters as BHC found."""
    data: Any = ctx.load("gasch_full")
    matrix, genes, treatments = _stress_matrix(data)
    gene_rows, condition_rows, search, tables = [], [], [], {}
    for seed in range(10 if ctx.full else 1):
        drawn = np.random.default_rng(seed).choice(2000, 880 if ctx.full else 100, replace=False)
        X, gene_sets = matrix[drawn], data.gene_sets.align([data.row_names[i] for i in genes[drawn]])
        found: Any = bhc(X)
        rival: Any = _rival(X, _n_clusters(found))
        gene_rows.append({"seed": seed} | _against_rival(found, rival) | _biology(found, rival, gene_sets))
        search += _search(found, seed=seed, clustered="genes")

        found = bhc(X.T, genes="columns")
        rival = _rival(X.T, _n_clusters(found))
        harmony, rival_harmony = (metrics.leaf_harmony(result.tree, treatments) for result in (found, rival))
        purity = {"purity": harmony.mean(), "rival_purity": rival_harmony.mean()}
        in_harmony = {"in_harmony": np.isclose(harmony, 1).mean()}
        condition_rows.append({"seed": seed} | _against_rival(found, rival) | purity | in_harmony)
        search += _search(found, seed=seed, clustered="conditions")
        if seed == 0:
            leaves = {"cluster": found.labels, "kind": treatments, "harmony": harmony}
            disparity = {"disparity": metrics.leaf_disparity(found.tree, rival.tree)}
            tables = {"stress_merges": _merges(found), "stress_leaves": pd.DataFrame(leaves | disparity)}
    return tables | {
        "stress_genes": pd.DataFrame(gene_rows),
        "stress_conditions": pd.DataFrame(condition_rows),
        "stress_search": pd.DataFrame(search),
    }


def arabidopsis(ctx: Context) -> dict[str, pd.DataFrame]:
    """The choice of quantiles on another set of the paper's species, which has no labels."""
    X = ctx.load("arabidopsis").X
    X = X if ctx.full else X[:60, :20]
    genes, conditions = bhc(X), bhc(X.T, genes="columns")
    rows = _search(genes, clustered="genes") + _search(conditions, clustered="conditions")
    return {"arabidopsis_search": pd.DataFrame(rows)}


@use_threads(1)
def scaling(ctx: Context) -> dict[str, pd.DataFrame]:
    """One tree, exact and randomised, on one thread."""
    matrix = _stress_matrix(ctx.load("gasch_full"))[0]
    bhc(matrix[:20], quantile=0.25, scale=1, sample_size=5)  # compiles
    rows = []
    for seed in range(3 if ctx.full else 1):
        for n in (700, 1400, 2800, len(matrix)) if ctx.full else (150, 300):
            X = np.random.default_rng(seed).permutation(matrix)[:n]
            for method, sample_size in (("exact", None), ("randomised, samples of 100", 100)):
                result, seconds = timed(bhc, X, quantile=0.25, scale=4, sample_size=sample_size, seed=seed)
                run = {"seed": seed, "n": len(X), "method": method, "seconds": seconds}
                rows.append(run | {"log_evidence_per_gene": result.info["log_evidence"] / len(X)})
    return {"scaling": pd.DataFrame(rows)}
