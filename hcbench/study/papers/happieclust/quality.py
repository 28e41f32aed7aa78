"""The experiments on the quality of the approximation: Figures 1, 4, 7 and 8."""

import math
from collections.abc import Iterator
from functools import cache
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
from hcbench.study.papers.common import DROPPED, ONE_DROPPED, cut_agreement, tree_of, without_conditions
from hcbench.study.papers.happieclust.common import (
    LARGE_A_GENE,
    LARGE_SHARE,
    MEDIUM_A_GENE,
    MEDIUM_SHARE,
    MOST_A_GENE,
    MOST_SHARE,
    PER_GENE,
    SHARE,
    matrix,
    random_tree,
    readings,
    rows_of_quick_run,
    share_of_pairs,
)

RANDOM, DEFAULT = "random tree", "HappieClust, default distances"
#: The trees at the distances of Lukk08, by reading.
HAPPIECLUST = {
    PER_GENE: f"HappieClust, {LARGE_A_GENE} distances a gene",
    SHARE: f"HappieClust, {LARGE_SHARE:.0%} of all pairs",
}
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
    """Quality over pivots, heuristic share and number of distances; and at the paper's distances a gene."""
    X, gene_sets = _annotated_gasch(ctx)
    exact = tree_of(linkage(X))
    exact_sum, exact_terms = metrics.joining_distance(exact, X), metrics.subtree_enrichment(exact, gene_sets)

    @cache
    def scores(seed: int, count: int, n_pivots: int, share: float) -> dict[str, float]:
        tree = tree_of(happieclust(X, n_distances=count, seed=seed, n_pivots=n_pivots, heuristic_share=share))
        terms = metrics.subtree_enrichment(tree, gene_sets)
        return {
            "seed": seed,
            "n_distances": count,
            "jdr": exact_sum / metrics.joining_distance(tree, X),
            "cut_agreement": cut_agreement(exact, tree),
            "go50": metrics.go50(exact_terms, terms, threshold=_threshold(ctx)),
            "go25": metrics.go25(exact_terms, terms, threshold=_threshold(ctx)),
        }

    seeds = range(3 if ctx.full else 1)
    pair_shares = (
        (0.004, MEDIUM_SHARE, 0.02, LARGE_SHARE, MOST_SHARE) if ctx.full else (MEDIUM_SHARE, MOST_SHARE)
    )
    shares = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1) if ctx.full else (0, 0.5)
    grid = [
        {"n_pivots": n_pivots, "heuristic_share": share, "pair_share": pair_share}
        # Without the heuristic, pivots make no difference.
        | scores(seed, share_of_pairs(X, pair_share), n_pivots if share else 5, share)
        for seed, pair_share, share, n_pivots in product(seeds, pair_shares, shares, (5, 10, 20))
    ]
    carried = [
        {"a_gene": a_gene, "reading": reading} | scores(seed, count, 20, 0.5)
        for a_gene, share in ((MEDIUM_A_GENE, MEDIUM_SHARE), (MOST_A_GENE, MOST_SHARE))
        for reading, count in readings(X, a_gene, share).items()
        for seed in seeds
    ]
    return {"grid": pd.DataFrame(grid), "carried": pd.DataFrame(carried)}


def enrichment_changes(ctx: Context) -> dict[str, pd.DataFrame]:
    """The change of each highly enriched term's p-value, and the fate of the best narrow term."""
    X, gene_sets = _annotated_gasch(ctx)
    exact = tree_of(linkage(X))
    before = metrics.subtree_enrichment(exact, gene_sets)
    narrow = int(np.argmin(np.where(before.term_size < 300, before.log10_p, 0)))
    term_genes = gene_sets.membership[[narrow]].indices
    found = np.intersect1d(exact.members(before.node[narrow]), term_genes)
    changes, examples = [], []
    counts = readings(X, LARGE_A_GENE, LARGE_SHARE)
    for reading, seed in product(counts, range(10 if ctx.full else 2)):
        tree = tree_of(happieclust(X, n_distances=counts[reading], seed=seed))
        after = metrics.subtree_enrichment(tree, gene_sets)
        change = metrics.enrichment_change(before, after, threshold=_threshold(ctx))
        changes.append(pd.DataFrame({"reading": reading, "seed": seed, "change": change.astype(np.float32)}))
        examples.append(
            {
                "reading": reading,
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
    """Conservation by subtree size, and JDR beside the agreement of cuts, with their yardsticks."""
    tables, cuts = [], []
    for name, n_seeds in (("gasch", 5), ("hsmm", 3)):
        X = matrix(ctx, name)
        exact = tree_of(linkage(X))
        exact_sum = metrics.joining_distance(exact, X)
        for seed in range(n_seeds if ctx.full else 1):
            for kind, n_pivots, tree in _rivals(X, seed, in_depth=name == "gasch"):
                keys = {"dataset": name, "tree": kind, "n_pivots": n_pivots, "seed": seed}
                tables.append(metrics.conservation_by_size(exact, tree, limits=_SIZE_LIMITS).assign(**keys))
                jdr = exact_sum / metrics.joining_distance(tree, X)
                cuts.append(keys | {"jdr": jdr, "cut_agreement": cut_agreement(exact, tree)})
    return {"conservation": pd.concat(tables, ignore_index=True), "cuts": pd.DataFrame(cuts)}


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
    yield DEFAULT, 20, tree_of(happieclust(X, seed=seed))
    for reading, count in readings(X, LARGE_A_GENE, LARGE_SHARE).items():
        for n_pivots in (1, 2, 5, 10, 20, 50, 100) if in_depth and reading == SHARE else (20,):
            result = happieclust(X, n_distances=count, seed=seed, n_pivots=n_pivots)
            yield HAPPIECLUST[reading], n_pivots, tree_of(result)
    for dropped in (DROPPED, ONE_DROPPED):
        yield dropped, 0, tree_of(without_conditions(X, dropped, seed))


def _annotated_gasch(ctx: Context) -> tuple[Floats, GeneSets]:
    gene_sets = ctx.load("gasch").gene_sets
    assert gene_sets is not None
    if not ctx.full:
        gene_sets = gene_sets.align(gene_sets.genes[rows_of_quick_run(len(gene_sets.genes))])
    return matrix(ctx, "gasch"), gene_sets


def _threshold(ctx: Context) -> float:
    return 1e-10 if ctx.full else 1e-4  # few terms reach the paper's in a sample of the genes
