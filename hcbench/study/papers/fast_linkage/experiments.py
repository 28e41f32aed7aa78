"""Quality on real data beside HappieClust, and time and memory as the rows grow."""

from collections.abc import Callable, Iterator
from functools import partial
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hcbench import metrics
from hcbench.core.clustering import Clustering
from hcbench.core.genesets import GeneSets
from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.datasets import Dataset
from hcbench.methods.fast_linkage import fast_linkage
from hcbench.methods.happieclust import happieclust
from hcbench.methods.linkage import linkage
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import (
    DROPPED,
    ONE_DROPPED,
    cut_agreement,
    steadily_timed,
    tree_of,
    without_conditions,
)
from hcbench.study.runner.clock import peak_mb, reset_peak, timed

FAST, EXACT, HAPPIECLUST = "fast_linkage", "exact linkage", "HappieClust"
#: A row's ``setting``: the method's defaults, HappieClust in our time, or another point of a curve.
DEFAULT, EQUAL_TIME, OTHER = "default", "equal time", "other"

_DEFAULTS = {name: parameter.default for name, parameter in signature(fast_linkage).parameters.items()}
_SIZES = (3_125, 6_250, 12_500, 25_000, 50_000, 100_000, 200_000)
_MOST_FOR_HAPPIECLUST = 50_000
_GAUSSIANS = 45


class _Run(NamedTuple):
    tree: Tree
    seconds: float
    info: dict[str, Any]


def _run(method: Callable[..., Clustering], *args: Any, clock: Any = steadily_timed, **options: Any) -> _Run:
    result, seconds = clock(method, *args, **options)
    return _Run(tree_of(result), seconds, result.info)


def _approximate(X: Floats, **options: Any) -> Clustering:
    return fast_linkage(X, exact_below=min(len(X) // 10, _DEFAULTS["exact_below"]), **options)


def _warm_up(X: Floats) -> None:
    for method in (linkage, _approximate, partial(happieclust, n_distances=5000)):
        method(X[:1100])  # enough rows for exact linkage to take its route for large data


def gasch(ctx: Context) -> dict[str, pd.DataFrame]:
    data = ctx.load("gasch")
    assert data.gene_sets is not None
    rows = slice(None, None, 1 if ctx.full else 6)
    gene_sets = data.gene_sets.align(data.row_names[rows])
    return {"gasch": _quality(ctx, data.X[rows], gene_sets, 10)}


def hsmm(ctx: Context) -> dict[str, pd.DataFrame]:
    return {"hsmm": _quality(ctx, ctx.load("hsmm").X[:: 1 if ctx.full else 33], None, 5)}


def _quality(ctx: Context, X: Floats, gene_sets: GeneSets | None, n_seeds: int) -> pd.DataFrame:
    _warm_up(X)
    exact = _run(linkage, X)
    exact_sum = metrics.joining_distance(exact.tree, X)
    exact_terms = None if gene_sets is None else metrics.subtree_enrichment(exact.tree, gene_sets)

    def scores(run: _Run) -> dict[str, float]:
        row = {
            "seconds": run.seconds,
            "jdr": exact_sum / metrics.joining_distance(run.tree, X),
            "cut_agreement": cut_agreement(exact.tree, run.tree),
            "conservation": metrics.subtree_conservation(exact.tree, run.tree, min_size=201),
            **{key: run.info.get(key, np.nan) for key in ("approximate_share", "n_distances")},
        }
        if gene_sets is not None and exact_terms is not None:
            terms = metrics.subtree_enrichment(run.tree, gene_sets)
            row["go25"] = metrics.go25(exact_terms, terms, threshold=1e-10 if ctx.full else 1e-4)
        return row

    rows = [{"method": EXACT, "setting": DEFAULT, "seed": 0, **scores(exact)}]
    for seed in range(n_seeds if ctx.full else 1):
        rows += [
            {**names, "seed": seed, **scores(run)} for names, run in _contenders(X, seed, curves=seed < 2)
        ]
    return pd.DataFrame(rows)


def _contenders(X: Floats, seed: int, *, curves: bool) -> Iterator[tuple[dict[str, Any], _Run]]:
    """Each run with its method, its setting and its knob: effort, or distances for each row."""
    for dropped in (ONE_DROPPED, DROPPED):
        yield {"method": dropped, "setting": DEFAULT}, _run(without_conditions, X, dropped, seed, clock=timed)
    ours = _run(_approximate, X, seed=seed)
    yield {"method": FAST, "setting": DEFAULT, "knob": _DEFAULTS["effort"]}, ours
    for effort in (1, 2, 4, 16, 32) if curves else ():
        yield (
            {"method": FAST, "setting": OTHER, "knob": effort},
            _run(_approximate, X, seed=seed, effort=effort),
        )

    def rival(per_row: int) -> _Run:
        return _run(happieclust, X, n_distances=per_row * len(X), seed=seed)

    per_row = 8
    while (run := rival(per_row)).seconds < ours.seconds and per_row < len(X) / 2:
        per_row = round(1.5 * per_row)
    yield {"method": HAPPIECLUST, "setting": EQUAL_TIME, "knob": per_row}, run
    for per_row in (8, 32, 128, 256) if curves else ():
        yield {"method": HAPPIECLUST, "setting": OTHER, "knob": per_row}, rival(per_row)


def _gaussians(ctx: Context, n: int) -> Dataset:
    return ctx.load("gaussians", n_points=n, dimensions=50, ratio=1.0)


def sizes(ctx: Context) -> dict[str, pd.DataFrame]:
    """The three methods at their default quality, on more and more rows."""
    counts = _SIZES if ctx.full else (300, 600, 1200)
    whole, rows = _gaussians(ctx, counts[-1]).X, []
    _warm_up(whole)
    methods: dict[str, Callable[..., Clustering]] = {
        EXACT: linkage,
        FAST: _approximate,
        HAPPIECLUST: happieclust,
    }
    for n in counts:
        X, sums, trees = whole[:n], {}, {}
        for name, method in methods.items():
            if name != HAPPIECLUST or n <= _MOST_FOR_HAPPIECLUST:
                run = _run(method, X)
                sums[name], trees[name] = metrics.joining_distance(run.tree, X), run.tree
                quality = {
                    "jdr": sums[EXACT] / sums[name],
                    "cut_agreement": cut_agreement(trees[EXACT], run.tree, _GAUSSIANS),
                }
                rows.append({"rows": n, "method": name, "seconds": run.seconds, **quality})
    return {"sizes": pd.DataFrame(rows)}


def million(ctx: Context) -> dict[str, pd.DataFrame]:
    """Time, memory and quality beyond the reach of exact linkage, with a tenth of the rows before and after.

    The clusters are held against the generator's, and against the exact tree of a sample of the rows.
    """
    data = _gaussians(ctx, 1_000_000 if ctx.full else 4000)
    whole, truth = data.X, np.asarray(data.labels)
    _warm_up(whole)
    tenth, rows, cuts = whole[: len(whole) // 10], [], []
    for X in (tenth, tenth, whole, tenth):
        reset_peak()
        run = _run(_approximate, X, clock=timed)
        rows.append({"rows": len(X), "seconds": run.seconds, "process_peak_mb": peak_mb()})
        cuts.append(run.tree.cut(_GAUSSIANS))
    sample = slice(20_000 if ctx.full else 400)  # the generator shuffles its rows
    exact = tree_of(linkage(whole[sample])).cut(_GAUSSIANS)
    table = pd.DataFrame(rows).assign(
        adjusted_rand=[metrics.adjusted_rand(truth[: len(cut)], cut) for cut in cuts],
        cut_agreement=[metrics.adjusted_rand(exact, cut[sample]) for cut in cuts],
        sample_rows=len(exact),
        sample_adjusted_rand=metrics.adjusted_rand(truth[sample], exact),
    )
    return {"million": table}
