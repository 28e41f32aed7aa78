"""The heuristic against the naive search, and the cost of ordering."""

from functools import partial

import numpy as np
import pandas as pd

from hcbench.core.distances import prepare
from hcbench.core.jit import kernel
from hcbench.core.parallel import use_threads
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.kary import kary
from hcbench.methods.ordering import order_leaves
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import steadily_timed, tree_of


def _sample(X: Floats, n: int, seed: int) -> Floats:
    """The distances of n random genes."""
    return prepare(X[np.random.default_rng(seed).permutation(len(X))[:n]], "correlation").square()


@use_threads(1)
def searches(ctx: Context) -> dict[str, pd.DataFrame]:
    """Time and mean node similarity of both searches, with k fixed at 3."""
    X, records = ctx.load("eisen").X, []
    build = partial(kary, k=3, metric="precomputed", alpha=None)
    for search in ("heuristic", "exhaustive"):
        build(_sample(X, 10, 0), search=search)  # compiles
        for n in (250, 500, 1000) if ctx.full else (30, 60):
            for seed in range(3 if ctx.full else 1):
                result, seconds = steadily_timed(build, _sample(X, n, seed), search=search)
                similarity = 1 - result.info["child_distance"].mean()
                records.append((search, n, seed, seconds, similarity))
    return {"search": pd.DataFrame(records, columns=["search", "n", "seed", "seconds", "similarity"])}


@use_threads(1)
def ordering(ctx: Context) -> dict[str, pd.DataFrame]:
    """Time of the optimal order by n and k, beside the recurrence without the paper's two shortcuts."""
    X = ctx.load("eisen").X
    records: list[tuple[str, int, int, float, float]] = []
    sizes = (308, 616, 1233, len(X)) if ctx.full else (20, 40)
    for n in sizes:
        D = _sample(X, n, 0)
        for k in (2, 3, 4, 6, 8):
            tree = tree_of(kary(D, k, "precomputed", alpha=None))
            if n == sizes[0]:
                order_leaves(tree, D, "precomputed")  # compiles, as does the next
            if not records:
                _plain_cost(tree, D)
            ordered, seconds = steadily_timed(order_leaves, tree, D, "precomputed")
            leaves = ordered.leaves()
            cost = D[leaves[:-1], leaves[1:]].sum()
            records.append(("hcbench", k, n, seconds, cost))
            if k == 2:
                least, seconds = steadily_timed(_plain_cost, tree, D)
                if not np.isclose(least, cost, rtol=1e-10):
                    raise RuntimeError(f"the order of {n} leaves costs {cost}, but the optimum is {least}")
                records.append(("plain", k, n, seconds, least))
    return {"ordering": pd.DataFrame(records, columns=["version", "k", "n", "seconds", "cost"])}


def _plain_cost(tree: Tree, D: Floats) -> float:
    """The least cost of a binary tree by Equations 3 and 4, with every term of every node."""
    # For each subtree, blocks of path costs: (leaves at one end, leaves at the other, costs).
    blocks: dict[int, list[tuple[Ints, Ints, Floats]]] = {
        leaf: [(tree.members(leaf), tree.members(leaf), np.zeros((1, 1)))] for leaf in range(tree.n_leaves)
    }
    for node in range(tree.n_leaves, tree.n_nodes):
        left, right = tree.children_of(node)
        i, j = tree.members(left), tree.members(right)
        # Each child's blocks are in the order of its leaves, so stacking them lines them up.
        temp = np.vstack([_min_plus(M, D[np.ix_(inner, j)]) for _, inner, M in blocks.pop(left)])
        first = tree.starts[right]
        costs = np.hstack(
            [
                _min_plus(temp.take(tree.starts[inner] - first, axis=1), np.ascontiguousarray(M.T))
                for _, inner, M in blocks.pop(right)
            ]
        )
        blocks[node] = [(i, j, costs), (j, i, np.ascontiguousarray(costs.T))]
    return float(costs.min())


@kernel
def _min_plus(A: Floats, B: Floats) -> Floats:
    out = np.full((len(A), B.shape[1]), np.inf)
    for i in range(len(A)):
        for h in range(len(B)):
            step = A[i, h]
            for j in range(B.shape[1]):
                out[i, j] = min(out[i, j], step + B[h, j])
    return out
