"""The experiments on running time: Figures 3, 5 and 6, and the size from which approximating pays."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hcbench import metrics
from hcbench.core.clustering import Clustering
from hcbench.core.types import Floats
from hcbench.methods.baselines import scipy_linkage
from hcbench.methods.happieclust import happieclust
from hcbench.methods.linkage import linkage
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import cut_agreement, steadily_timed, tree_of
from hcbench.study.papers.happieclust.common import MEDIUM_SHARE, matrix, random_tree, share_of_pairs
from hcbench.study.runner.clock import timed

STAGES = ("prepare", "pivots", "join", "random_pairs", "distances", "agglomeration")
EXACT, SCIPY, APPROXIMATE, ALL_PAIRS = (
    "hcbench's exact linkage",
    "SciPy",
    "HappieClust",
    "HappieClust, all pairs",
)


def running_time(ctx: Context) -> dict[str, pd.DataFrame]:
    """Time by stage and JDR against the number of distances, and runs under a time budget."""
    X = matrix(ctx, "hsmm")
    _warm_up(X, ctx)
    n_seeds = 3 if ctx.full else 1
    exact_runs = [timed(linkage, X) for _ in range(n_seeds)]
    exact = tree_of(exact_runs[0][0])
    exact_sum = metrics.joining_distance(exact, X)

    def measure(**options: Any) -> dict[str, float]:
        result, seconds = timed(happieclust, X, **options)
        jdr = exact_sum / metrics.joining_distance(tree_of(result), X)
        return {
            "n_distances": result.info["n_distances"],
            "seconds": seconds,
            "jdr": jdr,
            "cut_agreement": cut_agreement(exact, tree_of(result)),
            **result.info["seconds"],
        }

    counts = [count if ctx.full else count // 500 for count in (10**5, 3 * 10**5, 10**6, 3 * 10**6, 10**7)]
    budgets = (0.5, 1, 2) if ctx.full else (0.02,)
    runs = [
        {"seed": seed, **measure(n_distances=count, seed=seed)}
        for seed, count in product(range(n_seeds), counts)
    ]
    budgeted = [
        {"seed": seed, "budget": budget, **measure(seconds=budget, seed=seed)}
        for seed, budget in product(range(n_seeds), budgets)
    ]
    yardsticks = {
        "exact_seconds": np.median([seconds for _, seconds in exact_runs]),
        "random_jdr": exact_sum / metrics.joining_distance(random_tree(X, 0), X),
    }
    return {"running_time": pd.DataFrame(runs).assign(**yardsticks), "budgets": pd.DataFrame(budgeted)}


def stage_shares(ctx: Context) -> dict[str, pd.DataFrame]:
    """Time by stage on generated data with as many conditions as each of the paper's sets."""
    shrink, rows = 1 if ctx.full else 20, []
    others = [(20, 0.0), *product((5, 10), (0.5, 1.0)), (20, 1.0)]
    for n, columns, count, settings in ((15_521, 123, 10**6, others), (1_500, 5_896, 3 * 10**5, [])):
        X = ctx.load("gaussians", n_points=n // shrink, dimensions=columns, ratio=1.0).X
        happieclust(X[:50], n_distances=200)
        for seed, (n_pivots, share) in product(range(3 if ctx.full else 1), [(20, 0.5), *settings]):
            options = {"n_pivots": n_pivots, "heuristic_share": share, "seed": seed}
            result, seconds = timed(happieclust, X, n_distances=count // shrink**2, **options)
            rows.append({"columns": columns, **options, "seconds": seconds, **result.info["seconds"]})
    return {"stages": pd.DataFrame(rows)}


def break_even(ctx: Context) -> dict[str, pd.DataFrame]:
    """HappieClust with its default number of distances beside exact linkage, as n grows."""
    hsmm = matrix(ctx, "hsmm")
    generated = ctx.load("gaussians", n_points=64_000 if ctx.full else 640, dimensions=50, ratio=1.0).X
    rows = []
    for name, whole in (("hsmm", hsmm), ("gaussians", generated)):
        shuffled = np.random.default_rng(0).permutation(whole)
        _warm_up(shuffled, ctx)
        for divisor in (16, 8, 4, 2, 1):
            X = shuffled[: len(shuffled) // divisor]
            runs: dict[str, Callable[..., Clustering]] = {EXACT: linkage, APPROXIMATE: happieclust}
            if name == "hsmm" and divisor > 1:  # SciPy would take most of a minute for all of it
                runs[SCIPY] = partial(scipy_linkage, method="average", metric="correlation")
            if name == "hsmm" and divisor == 4:
                runs[ALL_PAIRS] = partial(happieclust, n_distances=share_of_pairs(X, 1))
            sums, trees = {}, {}
            for variant, run in runs.items():
                result, seconds = steadily_timed(run, X)
                trees[variant] = tree_of(result)
                sums[variant] = metrics.joining_distance(trees[variant], X)
                rows.append(
                    {"dataset": name, "n": len(X), "variant": variant, "seconds": seconds}
                    | {"jdr": sums[EXACT] / sums[variant]}
                    | {"cut_agreement": cut_agreement(trees[EXACT], trees[variant])}
                )
    return {"break_even": pd.DataFrame(rows)}


def _warm_up(X: Floats, ctx: Context) -> None:
    sample = X[: 3000 if ctx.full else 100]  # enough rows for exact linkage to take its route for large data
    linkage(sample)
    happieclust(sample, n_distances=share_of_pairs(sample, MEDIUM_SHARE))
