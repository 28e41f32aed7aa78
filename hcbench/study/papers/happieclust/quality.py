"""The experiments on the quality of the approximation: Figures 1, 4, 7 and 8."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from hcbench import metrics
from hcbench.core.distances import prepare
from hcbench.core.genesets import GeneSets
from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.methods.happieclust import happieclust, pairs
from hcbench.methods.linkage import linkage
from hcbench.study.papers.base import Context
from hcbench.study.papers.happieclust.common import (
    LARGE_SHARE,
    MEDIUM_SHARE,
    matrix,
    random_tree,
    rows_of_quick_run,
    share_of_pairs,
    tree_of,
)

HAPPIECLUST, DROPPED, RANDOM = "HappieClust", "exact, 10% of conditions dropped", "random tree"
#: The paper's 449 distances a probe, where LARGE_SHARE keeps its share of all pairs.
PER_GENE = "HappieClust, 449 distances a gene"
_SIZE_LIMITS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)


def distance_histograms(ctx: Context) -> dict[str, pd.DataFrame]:
    """The distances of pairs that are chosen at random (0 pivots), by 1 pivot and by 20."""
    edges = np.linspace(0, 2, 81)
    histograms, means = [], []
    for name in ("gasch", "hsmm"):
        X = matrix(ctx, name)
        rows, count = prepare(X, "correlation"), share_of_pairs(X, MEDIUM_SHARE)
        for n_pivots in (0, 1, 20):
            densities = []
            for seed in range(5 if ctx.full else 2):
                rng = np.random.default_rng(seed)
                if n_pivots:
                    points = pairs.pivot_distances(rows, n_pivots, rng)
                    chosen = pairs.similar_pairs(points, pairs.estimate_epsilon(points, count, rng), count)
                else:
                    chosen = pairs.random_subset(share_of_pairs(X, 1), count, rng)
                distances = rows.pairs(*pairs.ends_of(chosen, rows.n))
                densities.append(np.histogram(distances, edges, density=True)[0])
                means.append({"dataset": name, "n_pivots": n_pivots, "seed": seed, "mean": distances.mean()})
            curve = {"distance": (edges[:-1] + edges[1:]) / 2, "density": np.mean(densities, axis=0)}
            histograms.append(pd.DataFrame({"dataset": name, "n_pivots": n_pivots, **curve}))
    return {
        "distance_histograms": pd.concat(histograms, ignore_index=True),
        "distance_means": pd.DataFrame(means),
    }


def parameter_grid(ctx: Context) -> dict[str, pd.DataFrame]:
    """JDR, GO50 and GO25 over pivots, heuristic share and number of distances."""
    X, gene_sets = _annotated_gasch(ctx)
    exact = tree_of(linkage(X))
    exact_sum, exact_terms = metrics.joining_distance(exact, X), metrics.subtree_enrichment(exact, gene_sets)
    threshold = _threshold(ctx)
    pair_shares = (0.004, MEDIUM_SHARE, 0.02, LARGE_SHARE, 0.08) if ctx.full else (MEDIUM_SHARE, 0.08)
    shares = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1) if ctx.full else (0, 0.5)
    pivot_counts, rows = (5, 10, 20), []
    for seed, pair_share, share in product(range(3 if ctx.full else 1), pair_shares, shares):
        count = share_of_pairs(X, pair_share)
        scores: dict[str, float] = {}
        for n_pivots in pivot_counts:
            if share or not scores:  # without the heuristic, pivots make no difference
                tree = tree_of(
                    happieclust(X, n_distances=count, seed=seed, n_pivots=n_pivots, heuristic_share=share)
                )
                terms = metrics.subtree_enrichment(tree, gene_sets)
                scores = {
                    "jdr": exact_sum / metrics.joining_distance(tree, X),
                    "go50": metrics.go50(exact_terms, terms, threshold=threshold),
                    "go25": metrics.go25(exact_terms, terms, threshold=threshold),
                }
            setting = {"n_pivots": n_pivots, "heuristic_share": share, "pair_share": pair_share}
            rows.append({"seed": seed, **setting, "n_distances": count, **scores})
    return {"grid": pd.DataFrame(rows)}


def enrichment_changes(ctx: Context) -> dict[str, pd.DataFrame]:
    """The change of each highly enriched term's p-value, and the fate of the best narrow term."""
    X, gene_sets = _annotated_gasch(ctx)
    exact = tree_of(linkage(X))
    before = metrics.subtree_enrichment(exact, gene_sets)
    narrow = int(np.argmin(np.where(before.term_size < 300, before.log10_p, 0)))
    term_genes = gene_sets.membership[[narrow]].indices
    found = np.intersect1d(exact.members(before.node[narrow]), term_genes)
    changes, examples = [], []
    for seed in range(10 if ctx.full else 2):
        tree = tree_of(happieclust(X, n_distances=share_of_pairs(X, LARGE_SHARE), seed=seed))
        after = metrics.subtree_enrichment(tree, gene_sets)
        change = metrics.enrichment_change(before, after, threshold=_threshold(ctx))
        changes.append(pd.DataFrame({"seed": seed, "change": change.astype(np.float32)}))
        examples.append(
            {
                "seed": seed,
                "term": gene_sets.names[narrow],
                "exact_log10_p": before.log10_p[narrow],
                "log10_p": after.log10_p[narrow],
                "exact_genes": len(found),
                "same_genes": np.isin(found, tree.members(after.node[narrow])).sum(),
            }
        )
    return {"changes": pd.concat(changes, ignore_index=True), "narrow_term": pd.DataFrame(examples)}


def conservation(ctx: Context) -> dict[str, pd.DataFrame]:
    """Conservation by subtree size, beside two yardsticks and for several numbers of pivots."""
    tables = []
    for name, n_seeds in (("gasch", 5), ("hsmm", 3)):
        X = matrix(ctx, name)
        exact = tree_of(linkage(X))
        for seed in range(n_seeds if ctx.full else 1):
            for kind, n_pivots, tree in _rivals(X, seed, in_depth=name == "gasch"):
                table = metrics.conservation_by_size(exact, tree, limits=_SIZE_LIMITS)
                tables.append(table.assign(dataset=name, tree=kind, n_pivots=n_pivots, seed=seed))
    return {"conservation": pd.concat(tables, ignore_index=True)}


def connectedness(ctx: Context) -> dict[str, pd.DataFrame]:
    """The number of components of the graph of n ln n distances."""
    X = matrix(ctx, "gasch")
    count = math.ceil(len(X) * math.log(len(X)))
    rows = [
        {
            "heuristic_share": share,
            "seed": seed,
            "n_components": happieclust(X, n_distances=count, seed=seed, heuristic_share=share).info[
                "n_components"
            ],
        }
        for share, seed in product((0, 0.5), range(20 if ctx.full else 2))
    ]
    return {"components": pd.DataFrame(rows)}


def _rivals(X: Floats, seed: int, *, in_depth: bool) -> Iterator[tuple[str, int, Tree]]:
    """The trees to compare with the exact one: their kind, and their number of pivots."""
    yield RANDOM, 0, random_tree(X, seed)
    kept = np.random.default_rng(seed).permutation(X.shape[1])[: round(0.9 * X.shape[1])]
    yield DROPPED, 0, tree_of(linkage(X[:, kept], undefined="unrelated"))
    count = share_of_pairs(X, LARGE_SHARE)
    for n_pivots in (1, 2, 5, 10, 20, 50, 100) if in_depth else (20,):
        yield HAPPIECLUST, n_pivots, tree_of(happieclust(X, n_distances=count, seed=seed, n_pivots=n_pivots))
    if in_depth:
        yield PER_GENE, 20, tree_of(happieclust(X, n_distances=449 * len(X), seed=seed))


def _annotated_gasch(ctx: Context) -> tuple[Floats, GeneSets]:
    gene_sets = ctx.load("gasch").gene_sets
    assert gene_sets is not None
    if not ctx.full:
        gene_sets = gene_sets.align(gene_sets.genes[rows_of_quick_run(len(gene_sets.genes))])
    return matrix(ctx, "gasch"), gene_sets


def _threshold(ctx: Context) -> float:
    return 1e-10 if ctx.full else 1e-4  # few terms reach the paper's in a sample of the genes
