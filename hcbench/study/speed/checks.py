"""Checks that a fast answer is also a right one. Each takes the inputs, an answer, and all answers."""

from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

import hcbench as hc
from hcbench.core.distances import prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.study.papers.common import CUT, cut_agreement, tree_of
from hcbench.study.speed.case import Check, Inputs
from hcbench.study.speed.commands import Result

_ROUNDING = 1e-9
# Methods that seek different partitions cannot agree row by row, but ours must not be much worse.
_RAND_MARGIN = 0.05
_COST_MARGIN = 0.05
# How far from a random tree towards the exact one an approximate tree must get. One that is held to
# a number of distances may have as few as a dozen a row.
_LEAST_GAIN, _LEAST_GAIN_ON_A_BUDGET = 0.9, 0.1
_SAMPLE = 2000
_LEAST_TOGETHER = 0.9  # of adjacent cells, the share that must be of one type
_LEAST_COLOURS = 300  # black text on white has 256 at most
_FILES = {
    *("heatmap.png", "heatmap.pdf", "heatmap.svg", "profiles.png", "profiles.pdf"),
    *("clusters.tsv", "summary.tsv", "tables.xlsx", "rows.nwk", "clustered.cdt"),
}


def same_heights(inputs: Inputs, tree: Tree, answers: dict[str, Any]) -> Check:
    """Our merge heights against those of every peer that ran."""
    theirs = [np.sort(Z[:, 2]) for Z in answers.values() if isinstance(Z, np.ndarray)]
    if not theirs:
        return Check(None, "no peer ran")
    error = max(np.abs(np.sort(tree.heights) - heights).max() / heights[-1] for heights in theirs)
    return Check(bool(error < _ROUNDING), f"heights differ from the peer's by {error:.0e} of the largest")


def exact_average(inputs: Inputs, tree: Tree, answers: dict[str, Any]) -> Check:
    """As `same_heights`; where no peer can run, test the definition of average linkage itself.

    Every height must be the mean correlation distance of the two clusters, and at 200 merges no
    other cluster of that moment may be closer to either of them.
    """
    if len(answers) > 1:
        return same_heights(inputs, tree, answers)
    Z = tree.to_linkage()
    n, pairs, heights = tree.n_leaves, Z[:, :2].astype(np.int64), Z[:, 2]
    means = _mean_unit_rows(inputs["X"], pairs)
    error = np.abs(1 - np.einsum("ij,ij->i", means[pairs[:, 0]], means[pairs[:, 1]]) - heights).max()
    absorbed_at = np.full(2 * n - 1, n)
    absorbed_at[pairs] = np.arange(n - 1)[:, None]
    for merges in np.array_split(np.linspace(0, n - 2, 200).astype(np.int64), 10):
        similarities = means[pairs[merges]] @ means.T
        for merge, similarity in zip(merges, similarities, strict=True):
            others = np.flatnonzero(absorbed_at[: n + merge] > merge)
            error = max(error, heights[merge] - 1 + similarity[:, others].max(initial=-1.0))
    return Check(bool(error < _ROUNDING), f"all heights and 200 closest pairs are right to {error:.0e}")


def _mean_unit_rows(X: Floats, pairs: Ints) -> Floats:
    n = len(X)
    sums, sizes = np.empty((2 * n - 1, X.shape[1])), np.ones(2 * n - 1)
    centred = X - X.mean(axis=1, keepdims=True)
    sums[:n] = centred / np.linalg.norm(centred, axis=1, keepdims=True)
    for node, (left, right) in enumerate(pairs.tolist(), start=n):
        sums[node], sizes[node] = sums[left] + sums[right], sizes[left] + sizes[right]
    return sums / sizes[:, None]


def mean_distances(inputs: Inputs, tree: Tree, answers: dict[str, Any]) -> Check:
    """Average linkage with gaps, where a peer would take minutes.

    Merges must stand at the mean distance of their two clusters, and no two rows may both have stayed
    alone above their own distance. Both are tested on a sample.
    """
    X, n, random = inputs["X"], tree.n_leaves, np.random.default_rng(0)
    error = 0.0
    for node in n + random.permutation(np.flatnonzero(tree.sizes[n:] <= 1000))[:200]:
        left, right = (X[tree.members(child)] for child in tree.children_of(node))
        error = max(error, abs(_distances_with_gaps(left, right).mean() - tree.heights[node - n]))
    joined_at = tree.heights[tree.parents[:n] - n]
    rows = random.permutation(n)[:100]
    distances = _distances_with_gaps(X[rows], X)
    distances[np.arange(len(rows)), rows] = np.inf
    error = max(error, (np.minimum(joined_at[rows, None], joined_at) - distances).max())
    return Check(bool(error < _ROUNDING), f"200 heights and 100 rows' first merges are right to {error:.0e}")


def _distances_with_gaps(A: Floats, B: Floats) -> Floats:
    """One minus Pearson's correlation over the columns that both rows have."""
    has_a, has_b = np.isfinite(A) * 1.0, np.isfinite(B).T * 1.0
    a, b = (np.nan_to_num(M - np.nanmean(M, axis=1, keepdims=True)) for M in (A, B))
    shared, sum_a, sum_b = has_a @ has_b, a @ has_b, has_a @ b.T
    spread = (a**2 @ has_b - sum_a**2 / shared) * (has_a @ b.T**2 - sum_b**2 / shared)
    return 1 - (a @ b.T - sum_a * sum_b / shared) / np.sqrt(spread)


def _keeps_subtrees_together(tree: Tree, order: Ints) -> bool:
    if not np.array_equal(np.sort(order), np.arange(tree.n_leaves)):
        return False
    place = np.argsort(order)
    inner = range(tree.n_leaves, tree.n_nodes)
    return all(np.ptp(place[tree.members(node)]) + 1 == tree.sizes[node] for node in inner)


def least_cost_order(inputs: Inputs, order: Ints, answers: dict[str, Any]) -> Check:
    """The order fits the tree, and costs no more than the tree's own or any peer's."""
    if not _keeps_subtrees_together(inputs["tree"], order):
        return Check(False, "the order splits a subtree")
    orders = {**answers, "unordered": inputs["tree"].leaves()}
    if "distances" in inputs:
        square = squareform(inputs["distances"])
        costs = {name: square[other[:-1], other[1:]].sum() for name, other in orders.items()}
        own = square[order[:-1], order[1:]].sum()
    else:
        costs = {name: hc.metrics.order_cost(other, inputs["X"]) for name, other in orders.items()}
        own = hc.metrics.order_cost(order, inputs["X"])
    evidence = "cost: " + "; ".join(f"{name} {cost:.6f}" for name, cost in costs.items())
    return Check(bool(own <= min(costs.values()) * (1 + _ROUNDING)), evidence)


def at_most_k_children(inputs: Inputs, tree: Tree, answers: dict[str, Any], k: int) -> Check:
    widest = int(np.diff(tree.offsets).max())
    return Check(2 < widest <= k and tree.n_leaves == len(inputs["X"]), f"nodes have up to {widest} children")


def as_accurate(inputs: Inputs, labels: Ints, answers: dict[str, Any], peer: str) -> Check:
    own = hc.metrics.adjusted_rand(inputs["truth"], labels)
    if peer not in answers:
        return Check(None, f"adjusted Rand {own:.3f}")
    theirs = hc.metrics.adjusted_rand(inputs["truth"], answers[peer])
    return Check(own >= theirs - _RAND_MARGIN, f"adjusted Rand {own:.3f}; the peer's {theirs:.3f}")


def as_good_modules(inputs: Inputs, labels: Ints, answers: dict[str, Any], peer: str) -> Check:
    evidence = f"module score {(own := hc.metrics.module_score(labels, inputs['modules'])):.3f}"
    if peer not in answers:
        return Check(None, evidence)
    theirs = hc.metrics.module_score(answers[peer], inputs["modules"])
    return Check(own >= theirs - _RAND_MARGIN, f"{evidence}; the peer's {theirs:.3f}")


def as_tight(inputs: Inputs, labels: Ints, answers: dict[str, Any], peer: str) -> Check:
    def within(partition: Ints) -> float:
        groups = [np.flatnonzero(partition == label) for label in np.unique(partition)]
        return sum(inputs["distances"][np.ix_(g, g)].sum() / len(g) for g in groups) / len(partition)

    evidence = f"mean distance within clusters {(own := within(labels)):.4f}"
    if peer not in answers:
        return Check(None, evidence)
    theirs = within(answers[peer])
    return Check(bool(own <= theirs * (1 + _COST_MARGIN)), f"{evidence}; the peer's {theirs:.4f}")


def near_exact(inputs: Inputs, tree: Tree, answers: dict[str, Any], exact: str) -> Check:
    """A full binary tree whose merges are far closer than chance; its figure is the JDR.

    JDR alone proves little, since a random tree can reach 0.7. Where no exact tree was made, that of
    a sample stands in; its merges are no closer on average, so this asks less.
    """
    X = inputs["X"]
    if not tree.is_binary or tree.n_leaves != len(X):
        return Check(False, "not a full binary tree")
    sample = X[np.random.default_rng(0).permutation(len(X))[:_SAMPLE]]
    chance = prepare(sample, "correlation").condensed().mean()
    best, rows = (answers[exact], X) if exact in answers else (tree_of(hc.linkage(sample)), sample)
    least = hc.metrics.joining_distance(best, rows) / (len(rows) - 1)
    own = hc.metrics.joining_distance(tree, X) / (len(X) - 1)
    gain = (chance - own) / (chance - least)
    agrees = bool(gain >= (_LEAST_GAIN_ON_A_BUDGET if "n_distances" in inputs else _LEAST_GAIN))
    evidence = f"{gain:.0%} of the way from a random tree to the exact one"
    if exact not in answers:
        return Check(agrees, f"{evidence} of {len(sample):,} rows")
    cuts = f"agreement of {CUT} clusters {cut_agreement(best, tree):.2f}"
    return Check(agrees, f"{evidence}; JDR {least / own:.4f}; {cuts}", least / own)


def compiled_nothing(inputs: Inputs, compiled: int, answers: dict[str, Any]) -> Check:
    return Check(compiled == 0, f"{compiled} kernels compiled")


def same_value(inputs: Inputs, value: float, answers: dict[str, Any], peer: str) -> Check:
    if peer not in answers:
        return Check(None, "no peer ran")
    error = abs(value - answers[peer])
    return Check(bool(error < _ROUNDING), f"{value:.6f}, which differs from the peer's by {error:.0e}")


def same_table(inputs: Inputs, digest: str, answers: dict[str, Any], peer: str) -> Check:
    if peer not in answers:
        return Check(None, "no peer ran")
    agrees = digest == answers[peer]
    return Check(agrees, f"names, values and gaps {'equal' if agrees else 'differ from'} the peer's")


def _fault_of(result: Result, cached: bool) -> str:
    if missing := _FILES - result.files:
        return f"it did not write {', '.join(sorted(missing))}"
    if cached == bool(result.compiled):
        return f"{result.compiled} kernels compiled on {'a full' if cached else 'an empty'} cache"
    return ""


def whole_result(inputs: Inputs, result: Result, answers: dict[str, Any], cached: bool = True) -> Check:
    """The command wrote its files, compiled only on an empty cache, and found the peer's tree."""
    if fault := _fault_of(result, cached):
        return Check(False, fault)
    heights = same_heights(inputs, result.tree, answers)
    return Check(
        heights.agrees, f"{len(result.files)} files; {result.compiled} kernels compiled; {heights.evidence}"
    )


def cells_together(inputs: Inputs, result: Result, answers: dict[str, Any]) -> Check:
    """The command wrote its files, and drew every cell, beside others of its type."""
    if fault := _fault_of(result, cached=True):
        return Check(False, fault)
    order = [int(name.removeprefix("c")) for name in result.columns]
    if sorted(order) != list(range(len(inputs["types"]))):
        return Check(False, "it did not draw each cell once")
    share = float(np.mean(np.diff(inputs["types"][order]) == 0))
    return Check(
        share >= _LEAST_TOGETHER, f"{len(result.files)} files; {share:.1%} of adjacent cells are alike"
    )


def not_blank(inputs: Inputs, colours: list[int], answers: dict[str, Any]) -> Check:
    return Check(min(colours) >= _LEAST_COLOURS, f"each PNG has at least {min(colours):,} colours")
